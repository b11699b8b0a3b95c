#pragma once

#include <bit>
#include <cstdint>

#include "core/game/types.h"

namespace ludus::connect4 {

constexpr Grid kGrid{6, 7};

// Seven bits for each column, from the bottom up. The top one stays empty, so that no line of four
// runs from one column into the next.
using Bits = std::uint64_t;
constexpr int kColumnBits = kGrid.rows + 1;

constexpr Bits kBottomRow =
    ((Bits{1} << kColumnBits * kGrid.columns) - 1) / ((Bits{1} << kColumnBits) - 1);
constexpr Bits kFirstColumn = (Bits{1} << kGrid.rows) - 1;
constexpr Bits kAllCells = kBottomRow * kFirstColumn;

constexpr Bits kOddRows = kBottomRow * 0b010101;

constexpr Bits column_bits(int column) { return kFirstColumn << column * kColumnBits; }

// Of the lowest bit that is set.
constexpr int cell_of(Bits bits) {
  const int bit = std::countr_zero(bits);
  return kGrid.cell(kGrid.rows - 1 - bit % kColumnBits, bit / kColumnBits);
}

constexpr Bits bit_of(int cell) {
  return Bits{1} << (cell % kGrid.columns * kColumnBits + kGrid.rows - 1 - cell / kGrid.columns);
}

// The cells, empty or not, at which one more disc would make four in a line.
constexpr Bits completions(Bits discs) {
  Bits found = (discs << 1) & (discs << 2) & (discs << 3);
  for (const int step : {kColumnBits - 1, kColumnBits, kColumnBits + 1}) {
    const Bits two_before = (discs << step) & (discs << 2 * step);
    const Bits two_after = (discs >> step) & (discs >> 2 * step);
    found |= two_before & ((discs << 3 * step) | (discs >> step));
    found |= two_after & ((discs >> 3 * step) | (discs << step));
  }
  return found & kAllCells;
}

struct Board {
  Bits mine = 0;  // Of the side to move.
  Bits theirs = 0;

  constexpr Bits empty() const { return kAllCells & ~(mine | theirs); }
  constexpr Bits playable() const { return ((mine | theirs) + kBottomRow) & kAllCells; }
  // 0 for a full column.
  constexpr Bits landing(int column) const { return playable() & column_bits(column); }
  constexpr Side to_move() const { return static_cast<Side>(std::popcount(mine | theirs) % 2); }
  constexpr bool lost() const { return (completions(theirs) & theirs) != 0; }
  constexpr Board after(int column) const { return {theirs, mine | landing(column)}; }

  constexpr Bits winning_cells() const { return completions(mine) & playable(); }
  // The playable cells after which the opponent cannot win at once.
  constexpr Bits safe_cells() const {
    const Bits threats = completions(theirs) & empty();
    const Bits forced = threats & playable();
    if (forced & (forced - 1)) return 0;
    return (forced ? forced : playable()) & ~(threats >> 1);
  }
  constexpr int threats_after(Bits cell) const {
    return std::popcount(completions(mine | cell) & empty() & ~cell);
  }
};

}  // namespace ludus::connect4
