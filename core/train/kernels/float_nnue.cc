#include "core/train/kernels/float_nnue.h"

#include <algorithm>
#include <array>
#include <vector>

#include "core/inference/embedding.h"
#include "core/model/nnue.h"
#include "core/util/vectorized.h"

namespace ludus::float_nnue {
namespace {

constexpr std::ptrdiff_t kSlice = nnue::kWidthGrain;

struct alignas(64) SliceRow {
  std::array<float, kSlice> numbers;
};

// The columns of one slice, side by side. In the whole matrix they would share too few cache sets.
using Slice = std::vector<SliceRow>;

float* hidden_of(const Layers& layers, std::ptrdiff_t feature, int first) {
  return layers.hidden + feature * layers.width + first;
}

float* outputs_of(const Layers& layers, float bucket, int side, int first) {
  return layers.outputs + (2 * static_cast<std::ptrdiff_t>(bucket) + side) * layers.width + first;
}

// Calls `visit` with each position's two lists and its bucket.
void for_each(Positions positions, auto visit) {
  const int both = 2 * positions.listed;
  for (auto rest = positions.rows; !rest.empty(); rest = rest.subspan(positions.row_size))
    visit(rest.first(both), rest[both]);
}

float clipped(float x) {
  const float positive = x < 0 ? 0 : x;
  return positive > 1 ? 1 : positive;
}

float weigh(const float* sums, const float* weights) {
  float total = 0;
#pragma omp simd reduction(+ : total)
  for (int i = 0; i < kSlice; ++i) total += clipped(sums[i]) * clipped(sums[i]) * weights[i];
  return total;
}

void weigh_backwards(const float* sums, const float* weights, float of_total, float* of_sums,
                     float* of_weights) {
#pragma omp simd
  for (int i = 0; i < kSlice; ++i) {
    const float x = clipped(sums[i]);
    const float slope = 2 * x * weights[i] * of_total;
    of_weights[i] += x * x * of_total;
    of_sums[i] = x < 1 ? slope : 0;
  }
}

void add(const float* from, float* to) {
#pragma omp simd
  for (int i = 0; i < kSlice; ++i) to[i] += from[i];
}

}  // namespace

LUDUS_VECTORIZED void evaluate(Positions positions, const Layers& weights, float* sums,
                               float* values) {
  const Embedding embedding{positions.listed, kSlice};
  Slice slice(weights.features);
  std::fill_n(values, positions.rows.size() / positions.row_size, 0.0F);
  for (int first = 0; first < weights.width; first += kSlice) {
    for (int feature = 0; feature < weights.features; ++feature)
      std::copy_n(hidden_of(weights, feature, first), kSlice, slice[feature].numbers.data());
    float* value = values;
    for_each(positions, [&](std::span<const float> lists, float bucket) {
      embedding.sum(lists, slice[0].numbers.data(), weights.bias + first, sums);
      *value++ += weigh(sums, outputs_of(weights, bucket, 0, first)) +
                  weigh(sums + kSlice, outputs_of(weights, bucket, 1, first));
      sums += 2 * kSlice;
    });
  }
}

LUDUS_VECTORIZED void add_gradients(Positions positions, const Layers& weights, const float* sums,
                                    const float* of_values, const Layers& gradients) {
  const Embedding embedding{positions.listed, kSlice};
  for (int first = 0; first < weights.width; first += kSlice) {
    Slice slice(weights.features);
    const float* of_value = of_values;
    for_each(positions, [&](std::span<const float> lists, float bucket) {
      std::array<SliceRow, 2> of_sums;
      for (int side = 0; side < 2; ++side, sums += kSlice) {
        weigh_backwards(sums, outputs_of(weights, bucket, side, first), *of_value,
                        of_sums[side].numbers.data(), outputs_of(gradients, bucket, side, first));
        add(of_sums[side].numbers.data(), gradients.bias + first);
      }
      embedding.add_gradient(lists, of_sums[0].numbers.data(), slice[0].numbers.data());
      ++of_value;
    });
    for (int feature = 0; feature < weights.features; ++feature)
      add(slice[feature].numbers.data(), hidden_of(gradients, feature, first));
  }
}

}  // namespace ludus::float_nnue
