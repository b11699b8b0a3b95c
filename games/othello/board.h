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

constexpr Bits kNotA = ~Bits{0x0101010101010101};
constexpr Bits kNotH = ~Bits{0x8080808080808080};
constexpr Bits kCorners = bit(0) | bit(7) | bit(56) | bit(63);

// A line across the board, followed both ways.
struct Axis {
  int step;
  Bits up_landing;  // Where a step to a higher cell can end without having left the board.
  Bits down_landing;

  constexpr Bits up(Bits cells) const { return cells << step & up_landing; }
  constexpr Bits down(Bits cells) const { return cells >> step & down_landing; }

  // The cells just past the unbroken runs of `through` that start beside `from`.
  constexpr Bits past_runs(Bits from, Bits through) const {
    through &= up_landing & down_landing;
    Bits upward = from << step & through;
    Bits downward = from >> step & through;
    for (int i = 0; i < 5; ++i) {
      upward |= upward << step & through;
      downward |= downward >> step & through;
    }
    return upward << step | downward >> step;
  }
};

constexpr std::array<Axis, 4> kAxes = {
    {{1, kNotA, kNotH}, {8, ~Bits{0}, ~Bits{0}}, {9, kNotA, kNotH}, {7, kNotH, kNotA}}};

// From each cell to the edge: the four rays towards higher cells, then the four towards lower.
inline constexpr auto kRays = [] {
  std::array<std::array<Bits, 8>, 64> rays{};
  for (int cell = 0; cell < 64; ++cell) {
    for (int i = 0; i < 4; ++i) {
      for (Bits next = kAxes[i].up(bit(cell)); next; next = kAxes[i].up(next))
        rays[cell][i] |= next;
      for (Bits next = kAxes[i].down(bit(cell)); next; next = kAxes[i].down(next))
        rays[cell][4 + i] |= next;
    }
  }
  return rays;
}();

// These cells and their neighbours.
constexpr Bits around(Bits cells) {
  const Bits row = cells | kAxes[0].up(cells) | kAxes[0].down(cells);
  return row | row << 8 | row >> 8;
}

// Discs that can never be turned, because on every axis they border the edge or another stable
// disc.
constexpr Bits anchored(Bits discs) {
  Bits found = discs & kCorners;
  for (Bits before = 0; found != before;) {
    before = found;
    found = discs;
    for (const Axis& axis : kAxes) found &= ~(axis.up(~before) & axis.down(~before));
  }
  return found;
}

struct Board {
  Bits mine = bit(28) | bit(35);  // Of the side to move.
  Bits theirs = bit(27) | bit(36);

  constexpr Bits empty() const { return ~(mine | theirs); }

  constexpr Bits moves() const {
    Bits found = 0;
    for (const Axis& axis : kAxes) found |= axis.past_runs(mine, theirs);
    return found & empty();
  }

  constexpr Board after(int cell) const {
    Bits flipped = 0;
    for (int i = 0; i < 4; ++i) {
      // On each ray, the nearest cell that is not theirs must be mine.
      const Bits up = kRays[cell][i];
      const Bits end_above = ((theirs | ~up) + 1) & up & mine;
      flipped |= (end_above - (end_above != 0)) & up;
      const Bits down = kRays[cell][4 + i];
      const Bits end_below = bit(63 - std::countl_zero((down & ~theirs) | 1)) & down & mine;
      flipped |= -(end_below << 1) & down;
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
