#pragma once

#include <atomic>

#include "core/arena/distinct_games.h"
#include "core/arena/elo.h"
#include "core/arena/openings.h"
#include "core/players/player.h"
#include "core/records/record.h"
#include "core/search/game_clock.h"

namespace ludus {

// Counts that another thread may watch while a match is played.
struct MatchProgress {
  std::atomic<int> games = 0;
  std::atomic<std::uint64_t> moves = 0;

  std::string describe(int planned_games) const;
};

// How often a player's time ran out, and how often it broke down. Resigning is no fault.
struct Faults {
  int on_time = 0;
  int forfeits = 0;

  // For a game of a match, in which the player had that side.
  void count(const Game& game, const Record& record, Side side);
};

// Games between two players, on several threads. Each opening is played twice, sides swapped.
class Match {
 public:
  struct Options {
    int threads = 1;
    std::uint64_t seed = 0;
    std::optional<TimeControl> clock{};
    MatchProgress* progress = nullptr;
    bool comments = false;  // Whether each move gets one, with its score, depth and time.
  };
  Match(const Game& game, const PlayerFactory& a, const PlayerFactory& b, const Options& options);

  // Plays `games` more games, and returns them: A has the first side in the even ones. `openings`
  // has one for every two games. If it is cancelled, none of these games is returned or counted.
  std::vector<Record> play(std::span<const Line> openings, int games,
                           const Cancelled& cancelled = {});

  // Whether each thread plays its games in one batch, which is faster with many games.
  bool batches() const;
  // For A.
  const MatchScore& tally() const { return tally_; }
  // For A and B.
  const std::array<Faults, 2>& faults() const { return faults_; }

 private:
  void count(const std::vector<Record>& records);

  const Game& game_;
  Options options_;
  std::vector<std::array<std::unique_ptr<Player>, 2>> opponents_;  // For each thread.
  MatchScore tally_;
  DistinctGames distinct_;
  std::array<Faults, 2> faults_;
};

}  // namespace ludus
