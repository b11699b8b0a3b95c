#pragma once

#include "core/game/state.h"

// How a game of territory ends between people: with dead stones still on the board.
namespace ludus {

struct Count {
  Outcome outcome;
  std::vector<int> dead{};
  std::vector<std::int8_t> territory{};  // Empty in a game that is not won by it.
};

// For a game that is over. The same arguments always give the same count. Throws InputError.
Count count_up(const State& state, const Grid& grid, const std::vector<int>& disputed_cells);

// A search plays on until every dead stone is captured, which no person wants to sit through. This
// gives the pass that ends the game, if the borders are settled and the count does not cost the
// side to move a game that its `value` says it wins.
std::optional<Move> closing_pass(const State& state, const Grid& grid, float value);

}  // namespace ludus
