#pragma once

#include "core/search/alphabeta/evaluation.h"

namespace ludus::alphabeta {

struct Outcomes {
  std::vector<Counted> positions;
  std::vector<float> results;  // From 0 to 1, for the side to move.
  std::size_t searched = 0;    // How many results are mostly a search's value, and so less noisy.
};

// Logistic regression: the weights whose evaluation best predicts the results.
std::vector<Weight> tune(const Tunable& evaluation, const Outcomes& outcomes, int epochs);

// The weights are `evaluation.start`, or tuned ones.
double cross_entropy(const Tunable& evaluation, const std::vector<Weight>& weights,
                     const Outcomes& outcomes);

}  // namespace ludus::alphabeta
