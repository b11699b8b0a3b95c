#pragma once

#include <cmath>
#include <utility>

#include "core/game/types.h"
#include "core/util/random.h"

namespace ludus {

// Decides from a game's searched values when the losing side resigns. One game in five is played on
// anyway, so that endings are learned and false resignations can be counted.
class ResignationTracker {
 public:
  ResignationTracker(double threshold, Rng& rng)
      : threshold_(threshold), may_resign_(rng.below(kGamesPerCheck) != 0) {}

  void note(Side mover, float value) {
    if (decided()) return;
    const Side leader = value > 0 ? mover : other(mover);
    if (std::exchange(leader_, leader) != leader) moves_in_a_row_ = 0;
    moves_in_a_row_ = std::abs(value) > threshold_ ? moves_in_a_row_ + 1 : 0;
  }

  Side leader() const { return leader_; }
  bool decided() const { return moves_in_a_row_ >= kMovesToDecide; }
  bool resigned() const { return may_resign_ && decided(); }

 private:
  static constexpr int kGamesPerCheck = 5;
  static constexpr int kMovesToDecide = 4;

  double threshold_;
  bool may_resign_;
  int moves_in_a_row_ = 0;
  Side leader_ = Side::kFirst;
};

}  // namespace ludus
