#pragma once

#include "core/players/solver.h"
#include "core/util/random.h"

namespace ludus {

// Solves the ends of self-play games, where that costs no more than searching them. It learns from
// which ply on the solver tends to finish, so that less than one attempt a game is wasted.
class Endgames {
 public:
  explicit Endgames(const HasSolver& game);

  // The best moves, which share the policy target, in random order. Nothing if the position seems
  // to need more nodes than that.
  std::optional<Analysis> solve(const State& state, int ply, std::uint64_t nodes, Rng& rng);

 private:
  Analysis best_moves(const State& state, Rng& rng);

  std::unique_ptr<Solver> solver_;
  double first_ply_ = 0;
};

}  // namespace ludus
