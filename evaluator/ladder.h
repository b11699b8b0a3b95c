#pragma once

#include "core/config/preset.h"
#include "core/game/game.h"
#include "core/players/player.h"
#include "ludus/v1/registry.pb.h"

namespace ludus {

inline double score_in(const v1::AnchorResult& result) {
  return (result.wins() + result.draws() / 2.0) /
         (result.wins() + result.draws() + result.losses());
}

// The fixed opponents that give ratings a fixed zero: the first of them.
class Ladder {
 public:
  // Throws InputError for an anchor that is no player.
  Ladder(const Game& game, const GateSettings& settings);

  // Plays upwards from the first anchor that `best` has not mastered, until one is far too strong.
  // `best` may be empty.
  void climb(const PlayerFactory& model, const v1::Verdict& best, v1::Verdict& verdict, int threads,
             const Cancelled& cancelled) const;

  // Rates the verdict's model by all results together.
  void rate(const std::vector<v1::Verdict>& earlier, v1::Verdict& verdict) const;

 private:
  std::size_t first_rung(const v1::Verdict& best) const;

  const Game& game_;
  const GateSettings& settings_;
  std::vector<PlayerFactory> anchors_;
};

}  // namespace ludus
