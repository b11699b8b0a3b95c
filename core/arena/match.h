#pragma once

#include <atomic>

#include "core/arena/elo.h"
#include "core/arena/openings.h"
#include "core/players/player.h"
#include "core/records/record.h"

namespace ludus {

// Counts that another thread may watch while a match is played.
struct MatchProgress {
  std::atomic<int> games = 0;
  std::atomic<std::uint64_t> moves = 0;

  std::string describe(int planned_games) const;
};

// Games between two players, on several threads. Each opening is played twice, sides swapped.
class Match {
 public:
  struct Options {
    int threads = 1;
    std::uint64_t seed = 0;
    std::optional<Clock> clock{};  // Each side's, at the start of a game.
    MatchProgress* progress = nullptr;
  };
  // Counts for player A and player B. Resigning is no fault.
  struct Faults {
    std::array<int, 2> on_time{};
    std::array<int, 2> forfeits{};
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
  const Faults& faults() const { return faults_; }

 private:
  const Game& game_;
  std::optional<Clock> clock_;
  MatchProgress* progress_;
  std::vector<std::array<std::unique_ptr<Player>, 2>> opponents_;  // For each thread.
  MatchScore tally_;
  Faults faults_;
};

}  // namespace ludus
