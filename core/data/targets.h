#pragma once

#include <span>

#include "core/records/record.h"

namespace ludus {

// How a value target mixes searched values with the result. By default, it is the result.
struct ValueMix {
  // TD(lambda): a weighted mean of the searched values that follow and of the result, in which each
  // has this many times the weight of the one before.
  double td_lambda = 1;
  double result_weight = 0;  // The result's own share, beside that mean.
};

// What the position before move `ply` should be valued at, for the first side. What follows a move
// that was made against the teacher's advice does not count, and nor does an unknown result.
// Nothing where that leaves no value. `movers` has the side of each move from `ply` on.
std::optional<float> value_target(const Record& record, int ply, std::span<const Side> movers,
                                  ValueMix mix);
// The same where `state` comes in as that position. A searched game leaves it at its end.
std::optional<float> value_target(const Record& record, int ply, State& state, ValueMix mix);

struct WeightedMove {
  Move move;
  float weight;
};

// What the search thought of the options for move `ply`, or else the move that was played. The
// weights add up to 1 at most, since the smallest are not stored.
std::vector<WeightedMove> policy_target(const Record& record, int ply);

// The ply below which this share, from 0 to 1, of the game's surprise lies. So a uniform share
// draws each ply in proportion to its surprise. Nothing if the game has none.
std::optional<int> ply_at_surprise(const Record& record, double share);

struct TerritoryTarget {
  std::vector<float> owners;  // For each cell, from 1 for the first side to -1 for the second.
  float lead;                 // For the side to move.
};

// What a teacher thought of the territory before move `ply`, if it said.
std::optional<TerritoryTarget> territory_target(const Record& record, int ply);

}  // namespace ludus
