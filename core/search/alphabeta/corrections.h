#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/search/alphabeta/scores.h"

namespace ludus::alphabeta {

// Keys for parts of a position. The evaluation tends to make the same error in positions that share
// one.
using Structures = std::array<std::uint64_t, 3>;

// Correction history: the recent difference between search results and the static evaluation, in
// positions of the same structures, or after the same two moves.
class Corrections {
 public:
  using Slots = std::array<std::uint16_t, std::tuple_size_v<Structures> + 1>;

  static Slots slots_of(const Structures& structures, int last_two_moves) {
    const auto slot = [](std::uint64_t key) { return static_cast<std::uint16_t>(key % kSlots); };
    return {slot(structures[0]), slot(structures[1]), slot(structures[2]),
            slot(last_two_moves % kPrimeSlots)};
  }

  int of(const Slots& slots) const {
    int sum = 0;
    for (std::size_t i = 0; i < slots.size(); ++i) sum += errors_[i][slots[i]];
    return sum / kScale;
  }
  // `error` is what was left after the correction.
  void learn(const Slots& slots, int error, int depth) {
    const int change = std::clamp(error * depth, -kLimit / 4, kLimit / 4);
    for (std::size_t i = 0; i < slots.size(); ++i)
      add_with_gravity<kLimit>(errors_[i][slots[i]], change);
  }

 private:
  static constexpr std::size_t kSlots = 16'384;
  static constexpr int kPrimeSlots = 16'381;
  static constexpr int kScale = 180;
  static constexpr int kLimit = 56 * kScale;

  std::array<std::array<std::int16_t, kSlots>, std::tuple_size_v<Slots>> errors_{};
};

}  // namespace ludus::alphabeta
