#pragma once

#include "core/search/limits.h"
#include "core/util/random.h"

namespace ludus::chess::uci {

// How alpha-beta is weakened to a rating.
class Strength {
 public:
  static constexpr int kLowestElo = 1150;
  static constexpr int kHighestElo = 2670;

  // A rating outside the range stands for the nearest one in it.
  explicit Strength(int elo);

  double temperature() const { return temperature_; }
  // Between two depths, chance picks one for each move.
  Limits limits_of_move(Rng& rng) const;

 private:
  double depth_;
  double temperature_;
};

}  // namespace ludus::chess::uci
