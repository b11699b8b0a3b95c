#include "core/search/evaluator.h"

#include <algorithm>
#include <cmath>

namespace ludus {

void softmax(std::vector<float>& values) {
  const float top = std::ranges::max(values);
  float sum = 0;
  for (float& value : values) {
    value = std::exp(value - top);
    sum += value;
  }
  for (float& value : values) value /= sum;
}

}  // namespace ludus
