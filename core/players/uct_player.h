#pragma once

#include "core/players/player_spec.h"
#include "core/util/random.h"

namespace ludus {

// How UCT finishes a game, and what it knows about moves. This one plays any game at random; a game
// overrides it to be faster or wiser. Thread-safe.
class Playouts {
 public:
  virtual ~Playouts() = default;

  // The result for the first side. It may change the state.
  virtual float play_out(State& state, Rng& rng) const;
  // The probability of each move; nothing for plain UCT.
  virtual std::vector<float> priors(const State& /*state*/, const MoveList& /*moves*/) const {
    return {};
  }

 protected:
  // A playout in which `choose` picks each move from a list.
  static float play_choosing(State& state, auto choose) {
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

// UCB1 with a progressive bias towards likely moves.
PlayerFactory uct_factory(PlayerSpec& spec, std::shared_ptr<const Playouts> playouts);

}  // namespace ludus
