#pragma once

#include <atomic>
#include <span>
#include <utility>
#include <vector>

#include "core/game/types.h"
#include "core/util/growing_array.h"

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
  float mean = 0;  // The probability of a win minus that of a loss, over its visits.
  float mean_square = 0;
  float mean_draw = 0;
  float mean_lead = 0;   // In points.
  NodeId child = kRoot;  // kRoot means no child, because the root is no node's child.
  std::optional<Proof> proof{};

  bool known() const { return visits > 0; }
  bool lost() const { return proof && proof->value < 0; }
  float value() const { return proof ? static_cast<float>(proof->value) : mean; }
  float draw() const { return proof ? static_cast<float>(proof->value == 0) : mean_draw; }
};

struct Node {
  std::uint32_t first_edge;
  std::uint32_t first_untried;
  std::uint16_t edge_count;
  std::uint16_t untried_count;
  Side side;
  bool locked;
  bool transposed;  // Several edges may lead to it.
  // These three are the evaluator's own.
  float value;
  float draw;
  float lead;
  float policy_temperature;  // The temperature that its priors were made with.
  std::uint64_t key;         // What `find` knows it by, or 0.
};

// One of a node's edges.
struct Step {
  NodeId node;
  std::uint32_t place;
};

// The nodes and edges of one search, in flat arrays. Most moves are never tried, so a move is only
// its number and prior until it is opened as an edge. All of the root's moves are edges.
//
// While it is shared among threads, a node's edges may be touched only under that node's lock, and
// the arrays cannot grow.
class Tree {
 public:
  // Holds a node's spin lock, if the tree is shared. A thread holds one lock at a time.
  class Lock {
   public:
    Lock(const Tree& tree, NodeId id) : flag_(tree.shared_ ? &tree.nodes_[id].locked : nullptr) {
      if (flag_ != nullptr) acquire();
    }
    Lock(const Lock&) = delete;
    ~Lock() {
      if (flag_ != nullptr) std::atomic_ref(*flag_).store(false, std::memory_order_release);
    }

   private:
    void acquire();

    bool* flag_;
  };

  // What an evaluation says of a position, for its side to move.
  struct Estimate {
    Side side = Side::kFirst;
    float value = 0;
    float draw = 0;
    float lead = 0;
  };

  bool empty() const { return used(used_nodes_) == 0; }
  std::size_t bytes() const;

  // Makes room for `headroom` more of everything and as much again as there is, and then shares it.
  void begin_sharing(std::size_t headroom);
  void end_sharing() { shared_ = false; }
  bool is_shared() const { return shared_; }
  bool has_headroom() const;

  const Node& node(NodeId id) const { return nodes_[id]; }
  // A reference to an edge lasts until the next edge is opened. A Step stays valid.
  Edge& edge(Step step) {
    LUDUS_ASSERT(step.place < nodes_[step.node].edge_count);
    return edges(step.node)[step.place];
  }
  std::span<Edge> edges(NodeId id) {
    return {edges_.data() + nodes_[id].first_edge, nodes_[id].edge_count};
  }
  std::span<const Edge> edges(NodeId id) const {
    return {edges_.data() + nodes_[id].first_edge, nodes_[id].edge_count};
  }

  // No other thread can reach the new node until an edge names it.
  NodeId add(const Estimate& estimate, std::span<const Move> moves, std::span<const float> priors,
             float policy_temperature = 1);
  // Lets `find` give a node that was just added. Keys must differ with the distance from the root,
  // so that no path has a cycle.
  void remember(NodeId id, std::uint64_t key);
  // The node of that key, now marked as transposed. A node may have been forgotten.
  std::optional<NodeId> find(std::uint64_t key);
  // The mean of the node's own evaluation and all visits below it, and how many those are.
  std::pair<Estimate, std::uint32_t> summary(NodeId id) const;
  // These two need a node with an untried move, and concern the one with the highest prior.
  float next_prior(NodeId id) const { return priors_[nodes_[id].first_untried]; }
  Step open(NodeId id);
  std::optional<Proof> proof(NodeId id) const;

  // These two lock each node of the path in turn. `back_up` counts a visit that was in flight.
  void back_up(std::span<const Step> path, const Estimate& estimate);
  // The path's last move ends the game. Marks it, and each move before it that this decides.
  void prove(std::span<const Step> path, const Outcome& outcome);
  // The same for a path whose last move is marked already.
  void spread_proof(std::span<const Step> path);

  // Becomes the part of `whole` that lies under these moves, reusing its own memory. It is empty if
  // they lead out of that tree.
  void copy_branch(const Tree& whole, std::span<const Move> moves);
  void set_root_temperature(float policy_temperature);

 private:
  static std::uint32_t used(std::uint32_t& count) {
    return std::atomic_ref(count).load(std::memory_order_relaxed);
  }
  // Returns the index of the first of `count` new elements.
  std::uint32_t claim(std::uint32_t& in_use, std::size_t count, auto&... arrays);
  void put_likeliest_first(const Node& node);
  void open_root();
  // Makes the index fit so many nodes.
  void grow_index(std::size_t nodes);
  NodeId copy_node(const Tree& whole, NodeId id);

  GrowingArray<Node> nodes_;
  // A node has room for a power of two of edges, and moves them when that is full.
  GrowingArray<Edge> edges_;
  GrowingArray<Move> moves_;
  GrowingArray<float> priors_;
  std::vector<NodeId> index_;  // By key. A new entry replaces whatever was in its slot.
  mutable std::uint32_t used_nodes_ = 0;
  mutable std::uint32_t used_edges_ = 0;
  mutable std::uint32_t used_moves_ = 0;
  std::size_t headroom_ = 0;
  bool shared_ = false;
};

// The edges' priors raised to a power, and scaled to add up to 1 again.
std::vector<float> powered_priors(std::span<const Edge> edges, float power);

}  // namespace ludus
