#pragma once

#include <vector>

#include "core/game/state.h"
#include "core/util/random.h"

namespace ludus {

// How UCT finishes a game, and what it knows about moves. This class plays any game at random, and
// a game overrides it to be faster or wiser. Thread-safe.
class Playouts {
 public:
  virtual ~Playouts() = default;
  // Returns the result for the first side. It may change the state.
  virtual float play_out(State& state, Rng& rng) const {
    return play_choosing(state, [&](const MoveList& moves) { return rng.pick(moves); });
  }
  // The probability of each move; empty for plain UCT.
  virtual std::vector<float> priors(const State& /*state*/, const MoveList& /*moves*/) const {
    return {};
  }

 protected:
  // A playout in which `choose` picks each move from a list.
  template <typename Choose>
  static float play_choosing(State& state, Choose choose) {
    constexpr int kLongestPlayout = 1500;
    MoveList moves;
    for (int ply = 0; ply < kLongestPlayout; ++ply) {
      if (const std::optional<Outcome> outcome = state.outcome())
        return outcome->value_for(Side::kFirst);
      state.search_moves(moves);
      state.play(choose(moves));
    }
    return 0;
  }
};

}  // namespace ludus
