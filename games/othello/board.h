#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "core/game/types.h"

namespace ludus::othello {

constexpr Grid kGrid{8, 8};

// A bit for each cell, from a1 at the top left.
using Bits = std::uint64_t;

constexpr Bits bit(int cell) { return Bits{1} << cell; }

struct Direction {
  int step;
  Bits landing;  // Where a step can end without having left the board.

  constexpr Bits shift(Bits cells) const {
    return (step > 0 ? cells << step : cells >> -step) & landing;
  }

  // The unbroken runs of `through` that start beside `from`.
  constexpr Bits run(Bits from, Bits through) const {
    Bits reached = shift(from) & through;
    for (int i = 0; i < 5; ++i) reached |= shift(reached) & through;
    return reached;
  }
};

constexpr Bits kNotA = ~Bits{0x0101010101010101};
constexpr Bits kNotH = ~Bits{0x8080808080808080};
constexpr auto kDirections = std::to_array<Direction>({{1, kNotA},
                                                       {-1, kNotH},
                                                       {8, ~Bits{0}},
                                                       {-8, ~Bits{0}},
                                                       {9, kNotA},
                                                       {-9, kNotH},
                                                       {7, kNotH},
                                                       {-7, kNotA}});

struct Board {
  Bits mine = bit(28) | bit(35);  // Of the side to move.
  Bits theirs = bit(27) | bit(36);

  constexpr Bits empty() const { return ~(mine | theirs); }

  constexpr Bits moves() const {
    Bits found = 0;
    for (const Direction& direction : kDirections)
      found |= direction.shift(direction.run(mine, theirs));
    return found & empty();
  }

  constexpr Board after(int cell) const {
    Bits flipped = 0;
    for (const Direction& direction : kDirections) {
      const Bits run = direction.run(bit(cell), theirs);
      if (direction.shift(run) & mine) flipped |= run;
    }
    return {theirs ^ flipped, mine | flipped | bit(cell)};
  }
  constexpr Board after_pass() const { return {theirs, mine}; }

  // Of the side to move, at the end of a game. Empty cells go to the winner.
  constexpr int final_lead() const {
    const int lead = std::popcount(mine) - std::popcount(theirs);
    return lead + ((lead > 0) - (lead < 0)) * std::popcount(empty());
  }
};

}  // namespace ludus::othello
