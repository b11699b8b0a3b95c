#pragma once

#include <span>
#include <vector>

#include "core/game/types.h"

namespace ludus {

// A result that is certain, for the side that moves.
struct Proof {
  std::int16_t value : 2;    // 1, 0 or -1.
  std::uint16_t plies : 14;  // Until the game ends, along the line that proved it.

  // Higher is better: quick wins, then draws, then slow losses.
  constexpr int merit() const { return value * (100'000 - plies); }
};

using NodeId = std::uint32_t;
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
  std::uint32_t first_edge;
  std::uint32_t first_untried;
  std::uint16_t edge_count;
  std::uint16_t untried_count;
  Side side;
  float value;  // The evaluator's own.
};

// One of a node's edges.
struct Step {
  NodeId node;
  std::uint32_t place;
};

// The nodes and edges of one search, in flat arrays. Most moves are never tried, so a move is only
// its number and prior until it is opened as an edge. The root's are all open.
class Tree {
 public:
  bool empty() const { return nodes_.empty(); }
  std::size_t bytes() const;

  const Node& node(NodeId id) const { return nodes_[id]; }
  // References to edges last until the next one is opened; steps last.
  Edge& edge(Step step) { return edges(step.node)[step.place]; }
  std::span<Edge> edges(NodeId id) {
    return std::span(edges_).subspan(nodes_[id].first_edge, nodes_[id].edge_count);
  }
  std::span<const Edge> edges(NodeId id) const {
    return std::span(edges_).subspan(nodes_[id].first_edge, nodes_[id].edge_count);
  }

  NodeId add(Side side, float value, std::span<const Move> moves, std::span<const float> priors);

  // These two are for a node with an untried move, and concern its likeliest.
  float next_prior(NodeId id) const { return priors_[nodes_[id].first_untried]; }
  Step open(NodeId id);

  // Counts a visit along the path. `value` is for the first side.
  void back_up(std::span<const Step> path, float value);
  // The last move of the path ends the game. Marks it, and each move before it that this decides.
  void prove(std::span<const Step> path, const Outcome& outcome);
  std::optional<Proof> proof(NodeId id) const;

  // Becomes what lies under one of the moves at the root of `whole`, reusing its own memory.
  void copy_branch(const Tree& whole, Move move);

 private:
  void put_likeliest_first(const Node& node);
  void open_root();
  NodeId copy_node(const Tree& whole, NodeId id);

  std::vector<Node> nodes_;
  // A node has room for a power of two of them, and moves when it is full.
  std::vector<Edge> edges_;
  std::vector<Move> moves_;
  std::vector<float> priors_;
};

}  // namespace ludus
