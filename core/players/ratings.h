#pragma once

#include <vector>

#include "core/players/elo.h"

namespace ludus {

// The games between two numbered players, for the first.
struct Pairing {
  int first;
  int second;
  int wins;
  int draws;
  int losses;
};

// The ratings that make all the results likeliest together, with player 0 fixed at zero.
std::vector<Elo> fit_ratings(int players, const std::vector<Pairing>& pairings);

}  // namespace ludus
