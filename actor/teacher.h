#pragma once

#include "core/config/preset.h"
#include "core/players/player.h"
#include "core/records/record.h"
#include "core/search/mcts/leaf_evaluator.h"
#include "core/util/random.h"

namespace ludus {

// Has a player, such as an outside engine, play itself. Its moves are the policy targets, and its
// values the searched ones. Use it from one thread.
class Teacher {
 public:
  // The seed is also the `stream` part of every game's id.
  Teacher(const Game& game, SelfPlaySettings settings, const PlayerFactory& factory,
          std::uint64_t seed)
      : game_(game),
        settings_(std::move(settings)),
        player_(factory(seed)),
        stream_(seed),
        rng_(seed) {}

  // Nothing if it is cancelled or the player breaks down. Throws if it keeps breaking down. The
  // student, if there is one, makes its share of the moves.
  std::optional<Record> play_game(const Cancelled& cancelled, LeafEvaluator* student = nullptr);

 private:
  Record play_out(Line line, State& state, const Cancelled& cancelled, LeafEvaluator* student);
  void note_failure(const Forfeit& failure);
  Move move_to_play(const State& state, Move best, LeafEvaluator* student);

  const Game& game_;
  SelfPlaySettings settings_;
  std::unique_ptr<Player> player_;
  std::uint64_t stream_;
  std::uint64_t finished_ = 0;
  int failures_in_a_row_ = 0;
  Rng rng_;
};

}  // namespace ludus
