#pragma once

#include "core/arena/anchor.h"
#include "core/arena/elo.h"
#include "core/config/preset.h"
#include "core/game/game.h"
#include "core/players/player.h"
#include "ludus/v1/registry.pb.h"

namespace ludus {

inline double score_in(const v1::AnchorResult& result) {
  return (result.wins() + result.draws() / 2.0) /
         (result.wins() + result.draws() + result.losses());
}

// The fixed opponents that rate a model, from the weakest up.
class Ladder {
 public:
  struct Options {
    int threads = 1;
    Cancelled cancelled{};
  };

  // Throws InputError for an anchor that is no player.
  Ladder(const Game& game, const GateSettings& settings);

  // Starts near `best`, which may be empty, and goes up or down until the model stands between two
  // anchors. The results go into the verdict. Returns the anchors that broke down, whose games do
  // not count.
  std::vector<std::string> climb(const PlayerFactory& model, const v1::Verdict& best,
                                 v1::Verdict& verdict, const Options& options) const;
  // Rates the verdict's model by those results, if it has any.
  void rate(const std::vector<v1::Verdict>& earlier, v1::Verdict& verdict) const;

 private:
  int first_rung(const v1::Verdict& best) const;
  // Nothing if the anchor breaks down.
  std::optional<MatchScore> play(const PlayerFactory& model, const Anchor& anchor,
                                 std::uint64_t seed, const Options& options) const;

  const Game& game_;
  const GateSettings& settings_;
  std::vector<Anchor> anchors_;
};

}  // namespace ludus
