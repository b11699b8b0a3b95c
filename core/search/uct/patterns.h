#pragma once

#include <span>
#include <string>

#include "core/game/state.h"

// A Bradley-Terry model of moves in a game of placing stones on a square grid. A move's strength is
// the product of the strengths of the patterns around its cell, and its probability is its share of
// all legal moves' strength.
namespace ludus::patterns {

// For each cell: 0 empty, 1 the mover's, 2 the opponent's.
using Stones = std::span<const std::uint8_t>;
std::vector<std::uint8_t> stones_of(const State& state, const Grid& grid);

constexpr std::size_t kLargestShape = 8;

// Some cells, seen from a move at `home`, and a strength for each way to fill them.
struct Shape {
  int home;
  std::vector<int> cells;
  std::vector<float> strengths{};

  std::size_t pattern_count() const;
};

// Cells that are equivalent by symmetry share the shapes of the lowest-numbered one, which is
// called their home.
struct Placement {
  int home;
  Symmetry from_home;
};
// Throws InputError unless the grid is square.
std::vector<Placement> placements(const Grid& grid);

// A shape's cells for a move somewhere else, ready for looking up.
class PlacedShape {
 public:
  PlacedShape(const Shape& shape, const Grid& grid, Symmetry symmetry);

  int pattern(Stones stones) const {
    int index = 0;
    for (std::size_t i = 0; i < kLargestShape; ++i) index += place_values_[i] * stones[cells_[i]];
    return index;
  }

  // Calls `visit` with each cell, and what a stone of the mover's there adds to the pattern.
  void for_each_cell(auto visit) const {
    for (std::size_t i = 0; i < kLargestShape && place_values_[i] > 0; ++i)
      visit(cells_[i], place_values_[i]);
  }

 private:
  std::array<std::uint16_t, kLargestShape> cells_{};
  std::array<std::uint16_t, kLargestShape> place_values_{};
};

// Thread-safe.
class MoveModel {
 public:
  MoveModel(std::vector<Shape> shapes, const Grid& grid);
  MoveModel(const MoveModel&) = delete;

  float strength(Stones stones, int cell) const {
    float product = 1;
    for (const auto& [shape, strengths] : by_cell_[cell])
      product *= strengths[shape.pattern(stones)];
    return product;
  }

  // The shapes of a move, each with its strengths.
  std::span<const std::pair<PlacedShape, const float*>> shapes_at(int cell) const {
    return by_cell_[cell];
  }

 private:
  std::vector<Shape> shapes_;
  std::vector<std::vector<std::pair<PlacedShape, const float*>>> by_cell_;
};

// docs/formats.md describes the text.
std::string to_text(const std::vector<Shape>& shapes, const Grid& grid);
// Throws InputError.
MoveModel from_text(std::string_view text, const Grid& grid);

}  // namespace ludus::patterns
