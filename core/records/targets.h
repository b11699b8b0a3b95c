#pragma once

#include "core/records/record.h"

namespace ludus {

// What each position of a game should be valued at, for the first side: the searched values from
// there on and at last the result, each `lambda` times as important as the one before. Positions of
// the opening take the first target after it. Empty where the result is unknown.
std::vector<float> value_targets(const Game& game, const Record& record, double lambda);

}  // namespace ludus
