#pragma once

#include "core/records/record.h"

namespace ludus {

// What the position before move `ply` should be valued at, for the first side: the searched values
// from there on and at last the result, each `lambda` times as important as the one before. What
// follows a move that was made against the teacher's advice does not count, and nor does an unknown
// result. Nothing where that leaves no value. `state` comes in as that position,
// and a game that was searched or played out leaves it at its end.
std::optional<float> value_target(const Record& record, int ply, State& state, double lambda);

struct WeightedMove {
  Move move;
  float weight;
};

// What the search thought of the options for move `ply`, or else the move that was played. The
// weights add up to 1 at most, since the smallest are not stored.
std::vector<WeightedMove> policy_target(const Record& record, int ply);

struct TerritoryTarget {
  std::vector<float> owners;  // For each cell, from 1 for the first side to -1 for the second.
  float lead;                 // For the side to move.
};

// What a teacher thought of the territory before move `ply`, if it said.
std::optional<TerritoryTarget> territory_target(const Record& record, int ply);

}  // namespace ludus
