#pragma once

#include "core/game/state.h"
#include "core/search/uct/patterns.h"

namespace ludus::patterns {

// Positions from real games, each with the moves that were possible and the one that was played.
class Choices {
 public:
  struct Option {
    std::uint32_t position;
    Symmetry from_home;
    bool played;
  };

  explicit Choices(const Grid& grid)
      : grid_(grid), placements_(placements(grid)), by_home_(grid.cells()) {}

  // Leaves out a forced move. Throws InputError for a game whose pieces move.
  void add(const State& state, Move played);

  const Grid& grid() const { return grid_; }
  std::size_t size() const { return stones_.size() / grid_.cells(); }
  Stones stones(std::size_t position) const {
    return Stones(stones_).subspan(position * grid_.cells(), grid_.cells());
  }
  // In order of position.
  const std::vector<Option>& options(int home) const { return by_home_[home]; }

 private:
  Grid grid_;
  std::vector<Placement> placements_;
  std::vector<std::uint8_t> stones_;
  std::vector<std::vector<Option>> by_home_;
};

// For each cell, the lines through it, and its corner of three by three if it is in one.
std::vector<Shape> fixed_shapes(const Grid& grid);

// Finds the strengths by minorisation-maximisation.
void fit(std::vector<Shape>& shapes, const Choices& choices, int rounds);

// Looks for better shapes by simulated annealing: each trial changes a cell of one shape, fits that
// shape to `training`, and is judged on `judging`.
void anneal(std::vector<Shape>& shapes, const Choices& training, const Choices& judging,
            int trials);

// The mean log of the probability of the move played.
double log_likelihood(const std::vector<Shape>& shapes, const Choices& choices);

}  // namespace ludus::patterns
