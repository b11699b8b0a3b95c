#pragma once

#include <array>
#include <vector>

#include "core/game/shape.h"

namespace ludus {

// How many pieces of this size it takes to hold `count`.
constexpr int chunks(int count, int size) { return (count + size - 1) / size; }

// Cells of a batch whose kernels hang over the board's edge in the same way, so that they can be
// convolved side by side, and no padding is ever multiplied.
struct Tile {
  static constexpr int kMostCells = 8;

  // The rows or columns of a kernel that lie on the board.
  struct Range {
    int first;
    int end;
    auto operator<=>(const Range&) const = default;
  };

  Range rows;
  Range columns;
  int count = 0;
  std::array<int, kMostCells> cells{};  // Numbered through the batch. Spare places repeat a cell.
};

// Covers every cell once.
std::vector<Tile> make_tiles(const Shape& board, int kernel, int batch, int cells_per_tile);

}  // namespace ludus
