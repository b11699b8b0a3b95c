#include "core/inference/cpu/elementwise.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <span>

#include "core/inference/cpu/kernels.h"
#include "core/util/assert.h"
#include "core/util/exponential.h"
#include "core/util/vectorized.h"

namespace ludus {
namespace {

// The operand is repeated until it is as long as the values.
template <typename Operation>
void combine(std::span<float> values, std::span<const float> operand, Operation operation) {
  for (; !values.empty(); values = values.subspan(operand.size())) {
#pragma omp simd
    for (std::size_t i = 0; i < operand.size(); ++i) values[i] = operation(values[i], operand[i]);
  }
}

LUDUS_VECTORIZED void add(std::span<float> values, std::span<const float> terms) {
  combine(values, terms, std::plus());
}
LUDUS_VECTORIZED void multiply(std::span<float> values, std::span<const float> factors) {
  combine(values, factors, std::multiplies());
}

LUDUS_VECTORIZED void relu(std::span<float> values) {
  for (float& x : values) x = x > 0 ? x : 0;
}

// tanh(log(1 + e^x)) is n / (n + 2), where n = e^x (e^x + 2). Dividing both by e^2x for a positive
// x keeps them from overflowing.
LUDUS_VECTORIZED void mish(std::span<float> values) {
  for (float& x : values) {
    const float small = exponential(-std::abs(x));
    const float n = x > 0 ? 1 + 2 * small : small * (small + 2);
    x *= n / (n + (x > 0 ? 2 * small * small : 2));
  }
}

LUDUS_VECTORIZED void sigmoid(std::span<float> values, bool times_input) {
  for (float& x : values) {
    const float small = exponential(-std::abs(x));
    x = (times_input ? x : 1) * (x > 0 ? 1 : small) / (1 + small);
  }
}

void gelu(std::span<float> values) {
  for (float& x : values) x *= (1 + std::erf(x * std::sqrt(0.5F))) / 2;
}

void squared_clip(std::span<float> values) {
  for (float& x : values) x = std::clamp(x, 0.0F, 1.0F) * std::clamp(x, 0.0F, 1.0F);
}

// Gives the channels of each cell a mean of 0 and a variance of 1.
void standardize(std::span<float> values, int channels) {
  for (; !values.empty(); values = values.subspan(channels)) {
    const std::span cell = values.first(channels);
    const float mean = std::reduce(cell.begin(), cell.end()) / channels;
    for (float& x : cell) x -= mean;
    const float variance =
        std::transform_reduce(cell.begin(), cell.end(), cell.begin(), 0.0F) / channels;
    for (float& x : cell) x /= std::sqrt(variance + kNormEpsilon);
  }
}

}  // namespace

Elementwise::Elementwise(const FusedLayer& layer, const Tensors& weights)
    : layer_(layer), values_(layer.shape.columns * layer.shape.channels), operand_(values_.size()) {
  if (layer.op == Op::kNorm) norm_ = fold_norm(layer, weights);
  if (layer.op == Op::kLayerNorm)
    norm_ = {weights.at(layer.tensor(".scale")).values, weights.at(layer.tensor(".bias")).values};
}

std::span<const float> Elementwise::operand(const Activations& from) {
  store_rows(from, operand_.data(), 0);
  return std::span(operand_).first(from.shape.size());
}

void Elementwise::apply_own_operation(const Activations& second) {
  switch (layer_.op) {
    case Op::kLayerNorm:
      standardize(values_, layer_.shape.channels);
      [[fallthrough]];
    case Op::kNorm:
      multiply(values_, norm_.weights);
      add(values_, norm_.bias);
      break;
    case Op::kAdd:
      add(values_, operand(second));
      break;
    case Op::kMultiply:
      multiply(values_, operand(second));
      break;
    case Op::kRelu:
      relu(values_);
      break;
    case Op::kSigmoid:
    case Op::kSilu:
      sigmoid(values_, layer_.op == Op::kSilu);
      break;
    case Op::kMish:
      mish(values_);
      break;
    case Op::kGelu:
      gelu(values_);
      break;
    case Op::kSquaredClip:
      squared_clip(values_);
      break;
    default:
      LUDUS_ASSERT(layer_.op == Op::kDropout);
  }
}

void Elementwise::run(const Activations& first, const Activations& second,
                      const std::optional<Activations>& skip, const Activations& to) {
  const bool is_vector = second.shape.cells() == 1;
  for (int row = 0; row < to.batch * to.shape.rows; ++row) {
    store_rows(first.by_rows().at(row), values_.data(), 0);
    apply_own_operation(is_vector ? second.at(row / to.shape.rows) : second.by_rows().at(row));
    if (skip) add(values_, operand(skip->by_rows().at(row)));
    if (layer_.relu) relu(values_);
    load_rows(values_.data(), 0, to.by_rows().at(row));
  }
}

}  // namespace ludus
