#include "core/util/softmax.h"

#include <algorithm>

#include "core/util/exponential.h"
#include "core/util/vectorized.h"

namespace ludus {
namespace {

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
