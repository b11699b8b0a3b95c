#pragma once

#include <vector>

#include "core/game/types.h"

namespace ludus {

// What a player thinks of a position. Values are from -1 to 1, for the side to move.
struct Analysis {
  struct Candidate {
    Move move;
    float prior = 0;
    std::uint32_t visits = 0;
    float value = 0;
    float target = 0;  // The probability that a network should learn to give it.
  };

  std::vector<Candidate> candidates;  // Never empty. The move to play, then the rest, best first.
  float value = 0;
  std::uint64_t nodes = 0;
  bool proven = false;  // The value is the game's certain result.

  Move move() const { return candidates.front().move; }
};

}  // namespace ludus
