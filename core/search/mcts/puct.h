#pragma once

#include "core/search/mcts/parameters.h"
#include "core/search/mcts/tree.h"
#include "core/util/random.h"

// The rules of AlphaZero's search. Each gives a place among the node's edges.
namespace ludus::puct {

// The move to visit next; past the last edge for the likeliest untried move. Visits in flight count
// as losses, which spreads a batch out.
std::size_t select(const Tree& tree, NodeId node, const SearchParameters& parameters);

void add_dirichlet_noise(std::span<Edge> edges, float alpha, float share, Rng& rng);

// Whether `a` is the better move to play: by proof, then visits, then prior.
bool better(const Edge& a, const Edge& b);

// The edge's value and the utility of its lead, less some standard errors. It needs a visit.
float lower_bound(const Edge& edge, float usual_lead, const SearchParameters& parameters);

// Each move's share of the visits, raised to 1 / temperature. Lost moves get none.
std::vector<float> visit_shares(std::span<const Edge> edges, float temperature);

}  // namespace ludus::puct
