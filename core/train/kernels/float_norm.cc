#include "core/train/kernels/float_norm.h"

#include <vector>

#include "core/util/vectorized.h"

namespace ludus::float_norm {
namespace {

// Calls `visit` with the place of each value, and its channel.
void for_each_value(const Boards& boards, std::ptrdiff_t start, auto visit) {
  const int channels = boards.shape.channels;
  const std::ptrdiff_t end = start + boards.cells() * channels;
  for (std::ptrdiff_t cell = start; cell < end; cell += channels) {
#pragma omp simd
    for (int channel = 0; channel < channels; ++channel) visit(cell + channel, channel);
  }
}

// Calls `visit` with the place of each value, and two sums of its channel to add to. Those are
// floats for one board at a time, which is quick and loses little.
void sum_by_channel(const Boards& boards, double* firsts, double* seconds, auto visit) {
  const int channels = boards.shape.channels;
  std::vector<float> sums;
  for (std::ptrdiff_t board = 0; board < boards.count; ++board) {
    sums.assign(2 * channels, 0);
    float* first = sums.data();
    float* second = first + channels;
    for_each_value(
        boards.part(0, 1), board * boards.shape.size(),
        [=](std::ptrdiff_t i, int channel) { visit(i, first[channel], second[channel]); });
    for (int channel = 0; channel < channels; ++channel) {
      firsts[channel] += first[channel];
      seconds[channel] += second[channel];
    }
  }
}

// A NaN stays one, so that divergence shows.
float relu(float value) { return value < 0 ? 0 : value; }

}  // namespace

LUDUS_VECTORIZED void add_moments(const Boards& x, double* sums, double* squares) {
  sum_by_channel(x, sums, squares,
                 [values = x.values](std::ptrdiff_t i, float& sum, float& square) {
                   const float value = values[i];
                   sum += value;
                   square += value * value;
                 });
}

LUDUS_VECTORIZED void apply(const Boards& x, const float* factors, const float* offsets,
                            const float* skip, float* y) {
  const auto normed = [=, values = x.values](std::ptrdiff_t i, int channel) {
    return factors[channel] * values[i] + offsets[channel];
  };
  if (skip) {
    for_each_value(
        x, 0, [=](std::ptrdiff_t i, int channel) { y[i] = relu(normed(i, channel) + skip[i]); });
  } else {
    for_each_value(x, 0, [=](std::ptrdiff_t i, int channel) { y[i] = relu(normed(i, channel)); });
  }
}

LUDUS_VECTORIZED void pass_back(const Boards& x, const float* y, const float* gradient,
                                float* passed, double* sums, double* products) {
  sum_by_channel(x, sums, products,
                 [=, values = x.values](std::ptrdiff_t i, float& sum, float& product) {
                   const float whole = gradient[i];
                   const float part = y[i] > 0 ? whole : 0;
                   passed[i] = part;
                   sum += part;
                   product += part * values[i];
                 });
}

LUDUS_VECTORIZED void input_gradient(const Boards& x, const float* passed, const float* factors,
                                     const float* slopes, const float* offsets, float* to) {
  for_each_value(x, 0, [=, values = x.values](std::ptrdiff_t i, int channel) {
    to[i] = factors[channel] * passed[i] + slopes[channel] * values[i] + offsets[channel];
  });
}

}  // namespace ludus::float_norm
