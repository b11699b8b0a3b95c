#include "core/search/mcts/tree.h"

#include <algorithm>
#include <bit>

#include "core/util/softmax.h"

namespace ludus {

std::size_t Tree::bytes() const {
  return nodes_.size() * sizeof(Node) + edges_.size() * sizeof(Edge) +
         moves_.size() * (sizeof(Move) + sizeof(float));
}

NodeId Tree::add(Side side, float value, std::span<const Move> moves,
                 std::span<const float> priors) {
  nodes_.push_back({0, static_cast<std::uint32_t>(moves_.size()), 0,
                    static_cast<std::uint16_t>(moves.size()), side, value});
  moves_.insert(moves_.end(), moves.begin(), moves.end());
  priors_.insert(priors_.end(), priors.begin(), priors.end());
  put_likeliest_first(nodes_.back());
  if (nodes_.size() == 1) open_root();
  return static_cast<NodeId>(nodes_.size() - 1);
}

// The others keep their order, by which ties are broken.
void Tree::put_likeliest_first(const Node& node) {
  if (node.untried_count < 2) return;
  const std::size_t place = argmax({&priors_[node.first_untried], node.untried_count});
  const auto advance = [&](auto first) { std::rotate(first, first + place, first + place + 1); };
  advance(moves_.begin() + node.first_untried);
  advance(priors_.begin() + node.first_untried);
}

Step Tree::open(NodeId id) {
  Node& node = nodes_[id];
  if (node.edge_count == 0 || std::has_single_bit(node.edge_count)) {
    const auto room = static_cast<std::uint32_t>(edges_.size());
    edges_.resize(room + std::bit_ceil(node.edge_count + 1U));
    std::ranges::copy(edges(id), edges_.begin() + room);
    node.first_edge = room;
  }
  const Step step{id, node.edge_count++};
  edge(step) = {.move = moves_[node.first_untried], .prior = priors_[node.first_untried]};
  ++node.first_untried;
  --node.untried_count;
  put_likeliest_first(node);
  return step;
}

void Tree::open_root() {
  Node& root = nodes_[kRoot];
  const auto room = static_cast<std::uint32_t>(edges_.size());
  edges_.resize(room + root.edge_count + root.untried_count);
  std::ranges::copy(edges(kRoot), edges_.begin() + room);
  root.first_edge = room;
  for (; root.untried_count > 0; --root.untried_count, ++root.first_untried)
    edges_[room + root.edge_count++] = {.move = moves_[root.first_untried],
                                        .prior = priors_[root.first_untried]};
}

void Tree::back_up(std::span<const Step> path, float value) {
  for (const Step& step : path) {
    Edge& taken = edge(step);
    --taken.in_flight;
    ++taken.visits;
    taken.mean += (value * sign_of(nodes_[step.node].side) - taken.mean) / taken.visits;
  }
}

void Tree::prove(std::span<const Step> path, const Outcome& outcome) {
  const float value = outcome.value_for(nodes_[path.back().node].side);
  edge(path.back()).proof = {static_cast<std::int16_t>(value), 1};
  for (std::size_t i = path.size() - 1; i > 0; --i) {
    std::optional<Proof> below = proof(path[i].node);
    if (!below) return;
    if (nodes_[path[i].node].side != nodes_[path[i - 1].node].side) below->value *= -1;
    ++below->plies;
    edge(path[i - 1]).proof = below;
  }
}

std::optional<Proof> Tree::proof(NodeId id) const {
  std::optional<Proof> best;
  bool all_proven = nodes_[id].untried_count == 0;
  for (const Edge& option : edges(id)) {
    all_proven = all_proven && option.proof;
    if (option.proof && (!best || option.proof->merit() > best->merit())) best = option.proof;
  }
  return all_proven || (best && best->value > 0) ? best : std::nullopt;
}

// The copy's edges still name their children as `whole` does.
NodeId Tree::copy_node(const Tree& whole, NodeId id) {
  const Node& old = whole.nodes_[id];
  Node& copy = nodes_.emplace_back(old);
  copy.first_untried = static_cast<std::uint32_t>(moves_.size());
  const auto append = [&](auto& to, const auto& from) {
    const auto first = from.begin() + old.first_untried;
    to.insert(to.end(), first, first + old.untried_count);
  };
  append(moves_, whole.moves_);
  append(priors_, whole.priors_);
  copy.first_edge = static_cast<std::uint32_t>(edges_.size());
  if (old.edge_count > 0) edges_.resize(edges_.size() + std::bit_ceil(old.edge_count));
  std::ranges::copy(whole.edges(id), edges_.begin() + copy.first_edge);
  return static_cast<NodeId>(nodes_.size() - 1);
}

void Tree::copy_branch(const Tree& whole, Move move) {
  nodes_.clear();
  edges_.clear();
  moves_.clear();
  priors_.clear();
  if (whole.empty()) return;
  const std::span options = whole.edges(kRoot);
  const auto taken = std::ranges::find(options, move, &Edge::move);
  if (taken == options.end() || taken->child == kRoot) return;
  for (NodeId id = copy_node(whole, taken->child); id < nodes_.size(); ++id) {
    for (Step step{id, 0}; step.place < nodes_[id].edge_count; ++step.place) {
      if (edge(step).child == kRoot) continue;
      const NodeId child = copy_node(whole, edge(step).child);
      edge(step).child = child;
    }
  }
  open_root();
}

}  // namespace ludus
