#pragma once

#include <map>
#include <vector>

#include "core/arena/elo.h"

namespace ludus {

// The games between two numbered players, for the first.
struct Pairing {
  int first;
  int second;
  int wins;
  int draws;
  int losses;

  int games() const { return wins + draws + losses; }
};

// The players whose ratings are given.
using FixedRatings = std::map<int, double>;

// The rating of `player` that makes all the results likeliest together. It is a bound if every path
// of games to a fixed player has a clean sweep in it, and nothing if those sweeps go both ways or
// there is no path.
std::optional<Elo> fit_rating(int player, const std::vector<Pairing>& pairings,
                              const FixedRatings& fixed);

// Every player's rating, measured from the mean of all. A clean sweep counts as if it had one draw
// more, which keeps the ratings finite.
std::vector<Elo> fit_rating_list(int players, std::vector<Pairing> pairings);

}  // namespace ludus
