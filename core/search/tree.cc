#include "core/search/tree.h"

#include <algorithm>

namespace ludus {

NodeId Tree::add(Side side, float value, const MoveList& moves, std::span<const float> priors) {
  nodes_.push_back(
      {static_cast<EdgeId>(edges_.size()), static_cast<std::uint16_t>(moves.size()), side, value});
  for (std::size_t i = 0; i < moves.size(); ++i)
    edges_.push_back({.move = moves[i], .prior = priors[i]});
  return static_cast<NodeId>(nodes_.size() - 1);
}

void Tree::back_up(std::span<const Step> path, float value) {
  for (const Step& step : path) {
    Edge& taken = edges_[step.edge];
    --taken.in_flight;
    ++taken.visits;
    taken.mean += (value * sign_of(nodes_[step.node].side) - taken.mean) / taken.visits;
  }
}

void Tree::prove(std::span<const Step> path, const Outcome& outcome) {
  const float value = outcome.value_for(nodes_[path.back().node].side);
  edges_[path.back().edge].proof = {static_cast<std::int8_t>(value), 1};
  for (std::size_t i = path.size() - 1; i > 0; --i) {
    std::optional<Proof> below = proof(path[i].node);
    if (!below) return;
    if (nodes_[path[i].node].side != nodes_[path[i - 1].node].side) below->value *= -1;
    ++below->plies;
    edges_[path[i - 1].edge].proof = below;
  }
}

std::optional<Proof> Tree::proof(NodeId id) const {
  std::optional<Proof> best;
  bool all_proven = true;
  for (const Edge& option : edges(id)) {
    all_proven = all_proven && option.proof;
    if (option.proof && (!best || option.proof->merit() > best->merit())) best = option.proof;
  }
  return all_proven || (best && best->value > 0) ? best : std::nullopt;
}

void Tree::descend(Move move) {
  if (empty()) return;
  const std::span options = edges(kRoot);
  const auto taken = std::ranges::find(options, move, &Edge::move);
  Tree kept;
  if (taken != options.end() && taken->child != kRoot) kept.nodes_.push_back(nodes_[taken->child]);
  // Breadth first: a copied node points into the old edges until its turn comes.
  for (std::size_t id = 0; id < kept.nodes_.size(); ++id) {
    const std::span old(&edges_[kept.nodes_[id].first_edge], kept.nodes_[id].edge_count);
    kept.nodes_[id].first_edge = static_cast<EdgeId>(kept.edges_.size());
    for (Edge copy : old) {
      if (copy.child != kRoot) {
        kept.nodes_.push_back(nodes_[copy.child]);
        copy.child = static_cast<NodeId>(kept.nodes_.size() - 1);
      }
      kept.edges_.push_back(copy);
    }
  }
  *this = std::move(kept);
}

}  // namespace ludus
