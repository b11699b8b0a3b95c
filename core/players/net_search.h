// How a network's search is set up and read for play, as opposed to self-play.
#pragma once

#include "core/model/model.h"
#include "core/players/player.h"
#include "core/search/mcts/mcts.h"

namespace ludus::net_search {

constexpr Limits kUsualLimits{.visits = 800};

// A temperature or a number of leaves that is 0 is chosen for each search, to suit its size.
constexpr SearchParameters kUsualParameters{
    .policy_temperature = 0, .lcb_deviations = 4, .transpositions = true, .leaves_at_once = 0};

// Those, adjusted to what this model was trained for and to what an evaluation costs.
SearchParameters usual_parameters(const Model& model);

// A tree search has no depth, so a limit on depth stands for a number of visits.
int visits_within(const Limits& limits);

// Fills in what `wanted` leaves open.
SearchParameters parameters_for(SearchParameters wanted, const Limits& limits, const State& state);

Analysis with_lines(Mcts& search);

// A finished search, and the game that it was made in.
struct KeptSearch {
  Line line;
  Mcts search;
};

// Takes the kept search if `line` is its game or continues it, and otherwise makes a new one.
Mcts continue_search(std::optional<KeptSearch>& kept, const MoveRequest& request,
                     const SearchParameters& parameters, std::uint64_t seed);

}  // namespace ludus::net_search
