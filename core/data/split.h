#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/model/split_rule.h"
#include "core/records/record.h"

namespace ludus {

// Divides games into those to train on and those to hold out. It looks at the moves alone, so a
// game falls on the same side in every run. Thread-safe.
class Split {
 public:
  using Images = std::array<std::uint32_t, 8>;  // Of one move, by symmetry.

  Split(const Game& game, double share, SplitRule rule = SplitRule::kLikeGames);

  bool holds_out(const Record& record) const { return lot_of(record) < share_; }
  // A hash of the game, from 0 to 1. A game is held out if this is below the share.
  double lot_of(const Record& record) const;

 private:
  Images images_of(Move move) const;
  std::uint64_t signature_of(const Record& record) const;

  const Game* game_;
  double share_;
  SplitRule rule_;
  int symmetries_ = 1;
  std::vector<Images> usual_images_;  // Of the moves from number 0 on that may open a game.
  std::shared_ptr<const State> start_;
};

}  // namespace ludus
