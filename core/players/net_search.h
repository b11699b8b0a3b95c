#pragma once

#include "core/search/limits.h"
#include "core/search/mcts/mcts.h"

// How a network's search is set up and read for play, as opposed to self-play.
namespace ludus::net_search {

constexpr Limits kUsualLimits{.visits = 800};

// A tree search has no depth, so one that is asked for stands for a number of visits.
int visits_within(const Limits& limits);

// Leaves in flight blur a search, so they stay a small part of it. Their number must not depend on
// other positions, or the answer would.
SearchParameters options_for(int visits, std::size_t threads);

// Self-play makes a policy too sure of itself. A search that has many visits for each move can
// afford to doubt it.
float prior_temperature(const Limits& limits, const State& state);

Analysis with_lines(Mcts& search);

}  // namespace ludus::net_search
