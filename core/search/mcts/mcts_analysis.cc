// What can be read from the search's tree. mcts.cc grows the tree.
#include <algorithm>
#include <numeric>

#include "core/search/mcts/mcts.h"
#include "core/search/mcts/puct.h"

namespace ludus {
namespace {

std::size_t sample(const std::vector<float>& probabilities, Rng& rng) {
  double left = rng.unit();
  for (std::size_t i = 0; i < probabilities.size(); ++i) {
    left -= probabilities[i];
    if (left < 0) return i;
  }
  return std::ranges::max_element(probabilities) - probabilities.begin();
}

}  // namespace

// An unvisited move gets the estimate of the position that it is played in.
Analysis::Candidate Mcts::candidate_of(const Edge& edge, const Node& parent) const {
  Analysis::Candidate candidate{edge.move, edge.prior, edge.visits,
                                edge.known() ? edge.value() : parent.value};
  if (edge.proof && edge.proof->value != 0) candidate.plies_to_end = int{edge.proof->plies};
  if (predicts_draws_) candidate.draw = edge.known() ? edge.draw() : parent.draw;
  if (predicts_leads_) candidate.lead = edge.known() ? edge.mean_lead : parent.lead;
  return candidate;
}

std::vector<Edge> Mcts::edges_of(NodeId node) const {
  const Tree::Lock lock(tree_, node);
  return {tree_.edges(node).begin(), tree_.edges(node).end()};
}

NodeId Mcts::child_of_root(Move move) const {
  const Tree::Lock lock(tree_, kRoot);
  const std::span edges = tree_.edges(kRoot);
  const auto found = std::ranges::find(edges, move, &Edge::move);
  LUDUS_ASSERT(found != edges.end());
  return found->child;
}

int Mcts::root_visits() const {
  if (!has_root()) return 0;
  std::uint32_t visits = 0;
  for (const Edge& edge : edges_of(kRoot)) visits += edge.visits;
  return static_cast<int>(visits);
}

std::vector<std::size_t> Mcts::ranking() const {
  constexpr float kLeastShareOfVisits = 0.15F;
  const std::span edges = tree_.edges(kRoot);
  std::vector<std::size_t> order(edges.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, puct::better,
                           [&](std::size_t i) -> const Edge& { return edges[i]; });
  const Edge& leader = edges[order[0]];
  if (parameters_.lcb_deviations == 0 || !leader.known() || tree_.proof(kRoot)) return order;
  const auto rivals_end = std::ranges::find_if(order, [&](std::size_t i) {
    return edges[i].lost() || edges[i].visits < kLeastShareOfVisits * leader.visits;
  });
  const auto surest = std::ranges::max_element(order.begin(), rivals_end, {}, [&](std::size_t i) {
    return puct::lower_bound(edges[i], leader.mean_lead, parameters_);
  });
  if (surest != rivals_end) std::rotate(order.begin(), surest, surest + 1);
  return order;
}

std::size_t Mcts::choose(std::size_t best, float temperature) {
  const std::span edges = tree_.edges(kRoot);
  if (!tree_.proof(kRoot)) {
    if (gumbel_) return gumbel_->choice(tree_);
    if (temperature > 0) return sample(puct::visit_shares(edges, temperature), rng_);
  }
  return best;
}

Analysis Mcts::analysis(float temperature) {
  LUDUS_ASSERT(has_root());
  const Tree::Lock lock(tree_, kRoot);
  const std::span edges = tree_.edges(kRoot);
  const Node& root = tree_.node(kRoot);
  const std::optional<Proof> proof = tree_.proof(kRoot);
  std::vector<std::size_t> order = ranking();

  Analysis result{.value = candidate_of(edges[order[0]], root).value, .proven = proof.has_value()};
  result.owners = root_owners_;
  result.unsearched = {root.value, predicts_leads_ ? std::optional(root.lead) : std::nullopt};
  result.kept_nodes = kept_visits_;
  result.nodes = result.kept_nodes + std::atomic_ref(visits_started_).load() + 1;
  if (gumbel_ && !proof) result.value = gumbel_->improved_value(tree_);
  std::vector<float> targets =
      gumbel_ ? gumbel_->improved_policy(tree_) : puct::visit_shares(edges, 1);
  if (!gumbel_ && proof && proof->value > 0) {
    // The search stopped at the proof, so the visits do not show which move wins.
    std::ranges::fill(targets, 0.0F);
    targets[order[0]] = 1;
  }
  // Priors are reported as the evaluator gave them, without the temperature.
  const std::vector<float> priors = powered_priors(edges, root.policy_temperature);
  const auto chosen = std::ranges::find(order, choose(order[0], temperature));
  std::rotate(order.begin(), chosen, chosen + 1);
  result.candidates.reserve(order.size());
  for (const std::size_t i : order) {
    Analysis::Candidate& candidate = result.candidates.emplace_back(candidate_of(edges[i], root));
    candidate.prior = priors[i];
    candidate.target = targets[i];
  }
  return result;
}

void Mcts::add_line(Analysis::Candidate& candidate) const {
  for (NodeId node = child_of_root(candidate.move); node != kRoot;) {
    const Tree::Lock lock(tree_, node);
    const std::span replies = tree_.edges(node);
    if (replies.empty()) break;
    const Edge& best = *std::ranges::min_element(replies, puct::better);
    if (!best.known()) break;
    candidate.line.push_back(best.move);
    candidate.line_visits.push_back(best.visits);
    node = best.child;
  }
}

std::vector<Analysis::Candidate> Mcts::replies_to(Move move, std::uint32_t least_visits) const {
  constexpr int kDeepest = 12;
  return branches(child_of_root(move), least_visits, kDeepest);
}

std::vector<Analysis::Candidate> Mcts::branches(NodeId node, std::uint32_t least_visits,
                                                int depth) const {
  if (node == kRoot || depth == 0) return {};
  std::vector<Edge> edges = edges_of(node);
  std::erase_if(edges, [&](const Edge& edge) { return edge.visits < least_visits; });
  std::ranges::stable_sort(edges, puct::better);
  std::vector<Analysis::Candidate> found;
  for (const Edge& edge : edges)
    found.emplace_back(candidate_of(edge, tree_.node(node))).replies =
        branches(edge.child, least_visits, depth - 1);
  return found;
}

bool Mcts::is_unclear() const {
  const Tree::Lock lock(tree_, kRoot);
  const std::span edges = tree_.edges(kRoot);
  const std::uint32_t most = std::ranges::max(edges, {}, &Edge::visits).visits;
  return std::ranges::count_if(edges, [&](const Edge& edge) { return 2 * edge.visits >= most; }) >
         1;
}

bool Mcts::is_settled(double more) const {
  const int started = std::atomic_ref(visits_started_).load();
  const int left = std::max(0, std::atomic_ref(visit_limit_).load() - started);
  const double to_come =
      std::min<double>(left, more * (started + 1)) + std::atomic_ref(waiting_).load();
  const Tree::Lock lock(tree_, kRoot);
  const std::span edges = tree_.edges(kRoot);
  const Edge& leader = *std::ranges::max_element(edges, {}, &Edge::visits);
  return !leader.lost() && std::ranges::none_of(edges, [&](const Edge& edge) {
    return &edge != &leader && edge.visits + to_come >= leader.visits;
  });
}

}  // namespace ludus
