#pragma once

#include "core/arena/self_player.h"

namespace ludus {

// Starts games, has a player play them, and makes their records. Use it from one thread.
class SelfPlay {
 public:
  // The seed is also the `stream` part of every game's id. It starts no more than `games`, so
  // that a caller who wants so many can wait for them all, and does not get just the short ones.
  SelfPlay(const Game& game, const SelfPlaySettings& settings, std::unique_ptr<SelfPlayer> player,
           std::uint64_t seed, std::int64_t games = INT64_MAX);

  // Takes every game a move or a batch further, and returns those that have ended. Games in which
  // the player breaks down are dropped, and it throws if that keeps happening.
  std::vector<Record> advance(const Cancelled& cancelled = {});
  SelfPlayer& player() const { return *player_; }

  // Counts of the games that were searched to the end although one side would have resigned.
  struct Resignations {
    int checked = 0;
    int wrong = 0;
  };
  // Since the last call.
  Resignations take_resignations() { return std::exchange(resignations_, {}); }
  std::uint64_t moves_searched() const;

 private:
  ActiveGame new_game();
  Record finish(ActiveGame& active);
  void note_failure(const Forfeit& failure);

  const Game& game_;
  SelfPlaySettings settings_;
  std::unique_ptr<SelfPlayer> player_;
  std::uint64_t stream_;
  std::int64_t unstarted_;
  std::uint64_t finished_ = 0;
  std::uint64_t moves_in_finished_ = 0;
  int failures_in_a_row_ = 0;
  Resignations resignations_;
  Rng rng_;
  std::vector<std::optional<ActiveGame>> games_;
};

}  // namespace ludus
