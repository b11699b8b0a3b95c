#pragma once

#include "core/players/player_spec.h"

namespace ludus {

// Exact play to the end of a game. Scores are the game's own, for the side to move.
class Solver {
 public:
  // Ends a search that `Cancelled` has given up on.
  struct Interrupted : std::exception {};

  virtual ~Solver() = default;

  // Every legal move, the likeliest first.
  virtual MoveList ordered_moves(const State& state) = 0;
  // These two may throw Interrupted. A score at or outside the window is only a bound.
  virtual int solve(const State& state) = 0;
  virtual int solve_move(const State& state, Move move, int alpha, int beta) = 0;

  void watch(Cancelled cancelled) {
    cancelled_ = std::move(cancelled);
    nodes_ = 0;
  }
  std::uint64_t nodes() const { return nodes_; }

 protected:
  void count_node() {
    if (++nodes_ % 4096 == 0 && cancelled_ && cancelled_()) throw Interrupted();
  }

 private:
  Cancelled cancelled_;
  std::uint64_t nodes_ = 0;
};

// An optional interface of a Game that has a solver.
class HasSolver {
 public:
  virtual ~HasSolver() = default;
  // Its table takes at most so many bytes.
  virtual std::unique_ptr<Solver> make_solver(std::size_t table_bytes) const = 0;
};

// A solver has no limit unless it is given one. If it cannot finish in three quarters of its time,
// the game's alpha-beta chooses the move in the rest. The game must be a HasSolver.
PlayerFactory solver_factory(PlayerSpec& spec, const Game& game);

}  // namespace ludus
