#pragma once

#include "core/players/elo.h"
#include "core/players/openings.h"
#include "core/players/player.h"
#include "core/records/record.h"

namespace ludus {

// Games between two players, on several threads. Each opening is played twice, sides swapped.
class Match {
 public:
  Match(const Game& game, const PlayerFactory& a, const PlayerFactory& b, int threads,
        std::uint64_t seed);

  // Plays `games` more games, and returns them: A has the first side in the even ones. `openings`
  // has one for every two games. If it is cancelled, none of these games is returned or counted.
  std::vector<Record> play(std::span<const Opening> openings, int games,
                           const Cancelled& cancelled = {});

  // For A.
  const Tally& tally() const { return tally_; }

 private:
  using Opponents = std::array<std::unique_ptr<Player>, 2>;

  const Game& game_;
  std::vector<Opponents> opponents_;  // For each thread.
  Tally tally_;
};

}  // namespace ludus
