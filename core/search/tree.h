#pragma once

#include <span>
#include <vector>

#include "core/game/types.h"

namespace ludus {

// A result that is certain, for the side that moves.
struct Proof {
  std::int8_t value;    // 1, 0 or -1.
  std::uint16_t plies;  // Until the game ends, along the line that proved it.

  // Higher is better: quick wins, then draws, then slow losses.
  constexpr int merit() const { return value * (100'000 - plies); }
};

using NodeId = std::uint32_t;
using EdgeId = std::uint32_t;
constexpr NodeId kRoot = 0;

// A move out of a node. Its values are for the side that makes it.
struct Edge {
  Move move;
  std::uint16_t in_flight = 0;  // Visits that wait for the evaluator.
  float prior = 0;
  std::uint32_t visits = 0;
  float mean = 0;
  NodeId child = kRoot;  // The root is nobody's child, so it stands for none.
  std::optional<Proof> proof{};

  bool known() const { return visits > 0; }
  bool lost() const { return proof && proof->value < 0; }
  float value() const { return proof ? static_cast<float>(proof->value) : mean; }
};

struct Node {
  EdgeId first_edge;
  std::uint16_t edge_count;
  Side side;
  float value;  // The evaluator's own.
};

struct Step {
  NodeId node;
  EdgeId edge;
};

// The nodes and edges of one search, in two flat arrays.
class Tree {
 public:
  bool empty() const { return nodes_.empty(); }
  std::size_t bytes() const { return nodes_.size() * sizeof(Node) + edges_.size() * sizeof(Edge); }

  const Node& node(NodeId id) const { return nodes_[id]; }
  Edge& edge(EdgeId id) { return edges_[id]; }
  std::span<Edge> edges(NodeId id) {
    return {&edges_[nodes_[id].first_edge], nodes_[id].edge_count};
  }
  std::span<const Edge> edges(NodeId id) const {
    return {&edges_[nodes_[id].first_edge], nodes_[id].edge_count};
  }

  NodeId add(Side side, float value, const MoveList& moves, std::span<const float> priors);

  // Counts a visit along the path. `value` is for the first side.
  void back_up(std::span<const Step> path, float value);
  // The last move of the path ends the game. Marks it, and each move before it that this decides.
  void prove(std::span<const Step> path, const Outcome& outcome);
  std::optional<Proof> proof(NodeId id) const;

  // Keeps only what lies under one of the root's moves.
  void descend(Move move);

 private:
  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
};

}  // namespace ludus
