#pragma once

#include <span>

#include "core/game/state.h"
#include "core/search/alphabeta/transposition_table.h"
#include "core/search/analysis.h"

namespace ludus::nnue {
class Accumulators;
}

namespace ludus::alphabeta {

// A network's advice about the position that some moves from the root lead to.
class NetworkAdvice {
 public:
  virtual ~NetworkAdvice() = default;
  // Adds to the order of the likely quiet moves.
  virtual void order(std::span<const Move> path, MovePicker& moves) = 0;
  virtual bool evaluates() const = 0;
  virtual int evaluate(std::span<const Move> path) = 0;
};

// One thread's search of one game, behind an interface so that all else is compiled once.
class Worker {
 public:
  struct Job {
    const State* root;
    TranspositionTable* table;
    NetworkAdvice* guide;      // May be null.
    nnue::Accumulators* nnue;  // Null for the classical evaluation.
    // Is asked now and then, and at every node from `node_limit` on.
    std::function<bool(std::uint64_t nodes)> should_stop;
    std::uint64_t node_limit = UINT64_MAX;
  };
  struct Counts {
    std::uint64_t nodes = 0;
    std::uint64_t quiescence_nodes = 0;
    std::uint64_t table_hits = 0;
  };

  virtual ~Worker() = default;

  // Returns the moves that are worth searching, in a first order.
  virtual MoveList start(Job job) = 0;
  // The endgame tables' scores of every move at the root; empty if they do not cover it.
  virtual KnownScores known_scores() const = 0;
  // The score of the root move that is tried after `index` others, searched `depth` plies with
  // itself; nothing once stopped. `line` gets the play after it, if the score is inside the window.
  virtual std::optional<int> search_move(Move move, int index, int depth, int alpha, int beta,
                                         MoveList& line) = 0;
  virtual Counts counts() const = 0;
};

}  // namespace ludus::alphabeta
