#include "core/search/mcts/tree.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <thread>
#include <unordered_map>
#include <utility>

#include "core/util/softmax.h"

namespace ludus {

void Tree::Lock::acquire() {
  constexpr int kSpinsBeforeYielding = 200;
  const std::atomic_ref flag(*flag_);
  for (int spins = 0;
       flag.load(std::memory_order_relaxed) || flag.exchange(true, std::memory_order_acquire);
       ++spins) {
    if (spins >= kSpinsBeforeYielding) std::this_thread::yield();
  }
}

std::size_t Tree::bytes() const {
  return used(used_nodes_) * sizeof(Node) + used(used_edges_) * sizeof(Edge) +
         used(used_moves_) * (sizeof(Move) + sizeof(float));
}

void Tree::begin_sharing(std::size_t headroom) {
  LUDUS_ASSERT(!shared_);
  nodes_.reserve(2 * (used_nodes_ + headroom));
  edges_.reserve(2 * (used_edges_ + headroom));
  moves_.reserve(2 * (used_moves_ + headroom));
  priors_.reserve(moves_.capacity());
  grow_index(nodes_.capacity());
  headroom_ = headroom;
  shared_ = true;
}

bool Tree::has_headroom() const {
  return !shared_ || (used(used_nodes_) + headroom_ <= nodes_.capacity() &&
                      used(used_edges_) + headroom_ <= edges_.capacity() &&
                      used(used_moves_) + headroom_ <= moves_.capacity());
}

std::uint32_t Tree::claim(std::uint32_t& in_use, std::size_t count, auto&... arrays) {
  if (!shared_) {
    (arrays.reserve(in_use + count), ...);
    return std::exchange(in_use, in_use + count);
  }
  const std::uint32_t first = std::atomic_ref(in_use).fetch_add(count, std::memory_order_relaxed);
  LUDUS_ASSERT(((first + count <= arrays.capacity()) && ...));
  return first;
}

NodeId Tree::add(const Estimate& estimate, std::span<const Move> moves,
                 std::span<const float> priors, float policy_temperature) {
  LUDUS_ASSERT(!moves.empty() && moves.size() == priors.size());
  const NodeId id = claim(used_nodes_, 1, nodes_);
  const std::uint32_t first = claim(used_moves_, moves.size(), moves_, priors_);
  nodes_[id] = {.first_untried = first,
                .untried_count = static_cast<std::uint16_t>(moves.size()),
                .side = estimate.side,
                .value = estimate.value,
                .draw = estimate.draw,
                .lead = estimate.lead,
                .policy_temperature = policy_temperature};
  std::ranges::copy(moves, &moves_[first]);
  std::ranges::copy(priors, &priors_[first]);
  put_likeliest_first(nodes_[id]);
  if (id == kRoot) open_root();
  return id;
}

void Tree::grow_index(std::size_t nodes) {
  if (index_.size() >= 2 * nodes) return;
  index_.assign(std::bit_ceil(4 * nodes), kRoot);
  for (NodeId id = 0; id < used_nodes_; ++id) {
    if (nodes_[id].key != 0) index_[nodes_[id].key & (index_.size() - 1)] = id;
  }
}

void Tree::remember(NodeId id, std::uint64_t key) {
  if (!shared_) grow_index(used_nodes_);
  nodes_[id].key = key;
  std::atomic_ref(index_[key & (index_.size() - 1)]).store(id, std::memory_order_release);
}

std::optional<NodeId> Tree::find(std::uint64_t key) {
  if (index_.empty()) return std::nullopt;
  const NodeId id =
      std::atomic_ref(index_[key & (index_.size() - 1)]).load(std::memory_order_acquire);
  if (id == kRoot || nodes_[id].key != key) return std::nullopt;
  const Lock lock(*this, id);
  nodes_[id].transposed = true;
  return id;
}

std::pair<Tree::Estimate, std::uint32_t> Tree::summary(NodeId id) const {
  const Node& node = nodes_[id];
  Estimate mean{node.side, node.value, node.draw, node.lead};
  std::uint32_t visits = 1;
  for (const Edge& edge : edges(id)) {
    visits += edge.visits;
    const float share = static_cast<float>(edge.visits) / visits;
    mean.value += share * (edge.value() - mean.value);
    mean.draw += share * (edge.draw() - mean.draw);
    mean.lead += share * (edge.mean_lead - mean.lead);
  }
  return {mean, visits};
}

// The other moves keep their order, by which ties are broken.
void Tree::put_likeliest_first(const Node& node) {
  if (node.untried_count < 2) return;
  const std::size_t place = argmax({&priors_[node.first_untried], node.untried_count});
  const auto advance = [&](auto* first) { std::rotate(first, first + place, first + place + 1); };
  advance(&moves_[node.first_untried]);
  advance(&priors_[node.first_untried]);
}

Step Tree::open(NodeId id) {
  Node& node = nodes_[id];
  LUDUS_ASSERT(node.untried_count > 0);
  if (node.edge_count == 0 || std::has_single_bit(node.edge_count)) {
    const std::uint32_t room = claim(used_edges_, std::bit_ceil(node.edge_count + 1U), edges_);
    std::ranges::copy(edges(id), &edges_[room]);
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
  const std::uint32_t room = claim(used_edges_, root.edge_count + root.untried_count, edges_);
  std::ranges::copy(edges(kRoot), &edges_[room]);
  root.first_edge = room;
  for (; root.untried_count > 0; --root.untried_count, ++root.first_untried)
    edges_[room + root.edge_count++] = {.move = moves_[root.first_untried],
                                        .prior = priors_[root.first_untried]};
}

void Tree::back_up(std::span<const Step> path, const Estimate& estimate) {
  for (const Step& step : path) {
    const Lock lock(*this, step.node);
    Edge& taken = edge(step);
    LUDUS_ASSERT(taken.in_flight > 0);
    --taken.in_flight;
    ++taken.visits;
    const float sign = nodes_[step.node].side == estimate.side ? 1 : -1;
    taken.mean += (sign * estimate.value - taken.mean) / taken.visits;
    taken.mean_square += (estimate.value * estimate.value - taken.mean_square) / taken.visits;
    taken.mean_lead += (sign * estimate.lead - taken.mean_lead) / taken.visits;
    taken.mean_draw += (estimate.draw - taken.mean_draw) / taken.visits;
  }
}

void Tree::prove(std::span<const Step> path, const Outcome& outcome) {
  {
    const Step last = path.back();
    const Lock lock(*this, last.node);
    const Side side = nodes_[last.node].side;
    edge(last).proof = Proof{static_cast<std::int16_t>(outcome.value_for(side)), 1};
    edge(last).mean_lead = outcome.margin.value_or(0) * sign_of(side);
  }
  spread_proof(path);
}

void Tree::spread_proof(std::span<const Step> path) {
  std::optional<Proof> found;
  Side side = Side::kFirst;
  for (auto step = path.rbegin(); step != path.rend() && (found || step == path.rbegin()); ++step) {
    const Lock lock(*this, step->node);
    if (found) {
      if (nodes_[step->node].side != side) found->value *= -1;
      ++found->plies;
      edge(*step).proof = found;
    }
    side = nodes_[step->node].side;
    found = proof(step->node);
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

// The copy's edges still name their children by their ids in `whole`.
NodeId Tree::copy_node(const Tree& whole, NodeId id) {
  const Node& old = whole.nodes_[id];
  const NodeId copy = claim(used_nodes_, 1, nodes_);
  Node& node = nodes_[copy] = old;
  node.first_untried = claim(used_moves_, old.untried_count, moves_, priors_);
  std::copy_n(whole.moves_.data() + old.first_untried, old.untried_count,
              moves_.data() + node.first_untried);
  std::copy_n(whole.priors_.data() + old.first_untried, old.untried_count,
              priors_.data() + node.first_untried);
  node.first_edge =
      claim(used_edges_, old.edge_count > 0 ? std::bit_ceil(old.edge_count) : 0, edges_);
  std::ranges::copy(whole.edges(id), edges_.data() + node.first_edge);
  return copy;
}

void Tree::copy_branch(const Tree& whole, std::span<const Move> moves) {
  LUDUS_ASSERT(!shared_ && !whole.shared_ && this != &whole);
  used_nodes_ = used_edges_ = used_moves_ = 0;
  index_.clear();
  if (whole.empty()) return;
  NodeId top = kRoot;
  for (const Move move : moves) {
    const std::span options = whole.edges(top);
    const auto taken = std::ranges::find(options, move, &Edge::move);
    if (taken == options.end() || taken->child == kRoot) return;
    top = taken->child;
  }
  std::unordered_map<NodeId, NodeId> copies;
  const auto copy_of = [&](NodeId old) {
    if (!whole.nodes_[old].transposed) return copy_node(whole, old);
    if (!copies.contains(old)) copies[old] = copy_node(whole, old);
    return copies[old];
  };
  for (NodeId id = copy_node(whole, top); id < used_nodes_; ++id) {
    for (Step step{id, 0}; step.place < nodes_[id].edge_count; ++step.place) {
      if (edge(step).child == kRoot) continue;
      const NodeId child = copy_of(edge(step).child);
      edge(step).child = child;
    }
  }
  if (!whole.index_.empty()) grow_index(used_nodes_);
  open_root();
}

void Tree::set_root_temperature(float policy_temperature) {
  const float before = std::exchange(nodes_[kRoot].policy_temperature, policy_temperature);
  if (before == policy_temperature) return;
  const std::vector<float> priors = powered_priors(edges(kRoot), before / policy_temperature);
  for (std::size_t i = 0; i < priors.size(); ++i) edges(kRoot)[i].prior = priors[i];
}

std::vector<float> powered_priors(std::span<const Edge> edges, float power) {
  std::vector<float> priors;
  priors.reserve(edges.size());
  for (const Edge& edge : edges) priors.push_back(edge.prior);
  if (power == 1) return priors;
  for (float& prior : priors) prior = power * std::log(prior + 1e-30F);
  softmax(priors);
  return priors;
}

}  // namespace ludus
