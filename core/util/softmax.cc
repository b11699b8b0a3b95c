#include "core/util/softmax.h"

#include <algorithm>
#include <bit>
#include <numbers>

#include "core/util/vectorized.h"

namespace ludus {
namespace {

// For x <= 0, within 3 parts in a million. The library's own cannot be vectorised.
float exponential(float x) {
  const float power = (x > -80 ? x : -80) * std::numbers::log2e_v<float>;
  const int whole = static_cast<int>(power - 0.5F);
  const float r = (power - whole) * std::numbers::ln2_v<float>;
  const float series =
      1 + r * (1 + r * (1.0F / 2 + r * (1.0F / 6 + r * (1.0F / 24 + r * (1.0F / 120)))));
  return series * std::bit_cast<float>((whole + 127) << 23);
}

float largest(std::span<const float> values) {
  float top = values[0];
#pragma omp simd reduction(max : top)
  // NOLINTNEXTLINE(modernize-loop-convert): OpenMP needs an index.
  for (std::size_t i = 0; i < values.size(); ++i) top = values[i] > top ? values[i] : top;
  return top;
}

}  // namespace

LUDUS_VECTORIZED void softmax(std::span<float> values) {
  const float top = largest(values);
  float sum = 0;
#pragma omp simd reduction(+ : sum)
  // NOLINTNEXTLINE(modernize-loop-convert): OpenMP needs an index.
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = exponential(values[i] - top);
    sum += values[i];
  }
  for (float& value : values) value /= sum;
}

LUDUS_VECTORIZED std::size_t argmax(std::span<const float> values) {
  return (std::ranges::find(values, largest(values)) - values.begin()) % values.size();
}

}  // namespace ludus
