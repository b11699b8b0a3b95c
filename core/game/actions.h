// Dense numbers for moves, as reinforcement-learning libraries want them.
#pragma once

#include "core/game/game.h"

namespace ludus {

// An optional interface of a Game whose moves' own numbers are not all below `most_legal_moves`.
class HasActions {
 public:
  virtual ~HasActions() = default;
  virtual int action_count() const = 0;
  virtual int action_of(const State& state, Move move) const = 0;
};

// A position's legal moves have different actions, from 0 up to `count`. Thread-safe.
class Actions {
 public:
  explicit Actions(const Game& game)
      : own_(dynamic_cast<const HasActions*>(&game)),
        count_(own_ ? own_->action_count() : game.traits().most_legal_moves) {}

  int count() const { return count_; }
  int of(const State& state, Move move) const {
    return own_ ? own_->action_of(state, move) : number_of(move);
  }

 private:
  const HasActions* own_;
  int count_;
};

}  // namespace ludus
