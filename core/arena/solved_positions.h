#pragma once

#include "core/game/game.h"
#include "core/players/player.h"

namespace ludus {

// Random positions from the middle of a game on, solved by the game's solver. In each, some move
// changes the outcome. They are the same in every run.
class SolvedPositions {
 public:
  // Throws InputError if the game has no solver.
  SolvedPositions(const Game& game, int count);

  // The share in which the player's move keeps the outcome. Solves them on first use. Nothing if
  // there are none, or if it is cancelled.
  std::optional<double> share_kept(Player& player, const Cancelled& cancelled);

 private:
  void add_one(Player& solver, const Cancelled& cancelled);

  const Game& game_;
  std::size_t count_;
  PlayerFactory solvers_;
  std::vector<TestPosition> puzzles_;
  std::uint64_t tried_ = 0;
};

}  // namespace ludus
