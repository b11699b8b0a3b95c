#pragma once

#include <cstdint>
#include <limits>

#include "core/util/hash.h"

namespace ludus {

// SplitMix64: eight bytes of state, and the same sequence on every platform.
class Rng {
 public:
  using result_type = std::uint64_t;

  explicit constexpr Rng(std::uint64_t seed) : state_(mix(seed)) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
  constexpr result_type operator()() { return mix(state_ += 0x9e3779b97f4a7c15); }

  constexpr std::uint64_t below(std::uint64_t bound) { return (*this)() % bound; }

  // Strictly between 0 and 1.
  constexpr double unit() { return (static_cast<double>((*this)() >> 12) + 0.5) * 0x1p-52; }

  template <typename Items>
  constexpr auto pick(const Items& items) {
    return items[below(items.size())];
  }

 private:
  std::uint64_t state_;
};

// From the operating system's generator, so fit for ids and passwords.
std::uint64_t fresh_seed();

}  // namespace ludus
