#include "cli/protocols/uci/strength.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ludus::chess::uci {
namespace {

struct Rung {
  int elo;
  double depth;
  double temperature;
};

// The ratings are from the tournaments that docs/players.md describes.
constexpr auto kLadder = std::to_array<Rung>({{1050, 1, 0.3},
                                              {1230, 1, 0.2},
                                              {1550, 1, 0.1},
                                              {1680, 1, 0},
                                              {1810, 2, 0},
                                              {1970, 3, 0},
                                              {2110, 4, 0},
                                              {2450, 6, 0},
                                              {Strength::kHighestElo, 8, 0}});

}  // namespace

Strength::Strength(int elo) {
  elo = std::clamp(elo, kLowestElo, kHighestElo);
  const Rung* above =
      std::ranges::lower_bound(kLadder.begin() + 1, kLadder.end(), elo, {}, &Rung::elo);
  const Rung* below = above - 1;
  const double part = 1.0 * (elo - below->elo) / (above->elo - below->elo);
  depth_ = std::lerp(below->depth, above->depth, part);
  temperature_ = std::lerp(below->temperature, above->temperature, part);
}

Limits Strength::limits_of_move(Rng& rng) const {
  return {.depth = static_cast<int>(depth_ + rng.unit())};
}

}  // namespace ludus::chess::uci
