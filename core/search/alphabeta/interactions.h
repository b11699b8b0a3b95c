#pragma once

#include <algorithm>

#include "core/search/alphabeta/evaluation.h"

// Models what a weighted sum cannot: that terms are worth more, or less, in combination. Each side
// has a few units. A unit's level is a second weighted sum of both sides' counts, and its square
// counts as a term.  After an evaluation's own weights come those of the mover's units and the
// opponent's. Then for each term and unit there is a pair: the weight of the unit's own side's
// count, and the other's.
namespace ludus::alphabeta {

constexpr int kUnits = 16;
constexpr int kFullLevel = 1024;  // A level is clipped to between 0 and this, where it counts as 1.

constexpr int first_link(int terms) { return terms + 2 * kUnits; }
constexpr int weights_with_units(int terms) { return first_link(terms) + terms * kUnits; }

// One side's part of the levels: of its own units, then of the other side's.
struct alignas(64) Levels {
  using Lanes = std::int16_t __attribute__((vector_size(2 * kUnits)));
  Lanes own;
  Lanes other;
};

template <int Terms>
class Interactions {
 public:
  explicit Interactions(std::span<const Weight, weights_with_units(Terms)> weights) {
    std::ranges::copy(weights.subspan(Terms, units_.size()), units_.begin());
    for (int i = 0; i < Terms * kUnits; ++i) {
      const auto [own, other] = weights[first_link(Terms) + i];
      links_[i / kUnits].own[i % kUnits] = own;
      links_[i / kUnits].other[i % kUnits] = other;
    }
  }

  void add(int term, std::int16_t count, Levels& levels) const {
    levels.own += links_[term].own * count;
    levels.other += links_[term].other * count;
  }

  // For the mover.
  int total(const Levels& mover, const Levels& opponent, int phase) const {
    const std::array levels = {mover.own + opponent.other, opponent.own + mover.other};
    int sum = 0;
    for (int side = 0; side < 2; ++side) {
      for (int unit = 0; unit < kUnits; ++unit) {
        const int level = std::clamp<int>(levels[side][unit], 0, kFullLevel);
        const auto [opening, ending] = units_[side * kUnits + unit];
        sum += level * level / kFullLevel * (opening * phase + ending * (kOpening - phase));
      }
    }
    return sum / (kFullLevel * kOpening);
  }

 private:
  std::array<Levels, Terms> links_{};
  std::array<Weight, 2 * kUnits> units_{};
};

}  // namespace ludus::alphabeta
