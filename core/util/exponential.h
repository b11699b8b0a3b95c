#pragma once

#include <bit>
#include <numbers>

namespace ludus {

// e^x for x <= 0, within 3 parts in a million. Loops that call std::exp cannot be vectorised.
inline float exponential(float x) {
  const float power = (x > -80 ? x : -80) * std::numbers::log2e_v<float>;
  const int whole = static_cast<int>(power - 0.5F);
  const float r = (power - whole) * std::numbers::ln2_v<float>;
  const float series =
      1 + r * (1 + r * (1.0F / 2 + r * (1.0F / 6 + r * (1.0F / 24 + r * (1.0F / 120)))));
  return series * std::bit_cast<float>((whole + 127) << 23);
}

}  // namespace ludus
