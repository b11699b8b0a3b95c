#include "core/search/mcts/puct.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <tuple>

#include "core/util/softmax.h"

namespace ludus::puct {

namespace {

float mean_lead(const Node& node, std::span<const Edge> edges) {
  float visits = 1;
  float sum = node.lead;
  for (const Edge& edge : edges) {
    visits += edge.visits;
    sum += edge.visits * edge.mean_lead;
  }
  return sum / visits;
}

}  // namespace

std::size_t select(const Tree& tree, NodeId node, const SearchParameters& parameters) {
  const std::span edges = tree.edges(node);
  float visits = 1;
  float in_flight = 0;
  float value_sum = tree.node(node).value;
  float prior_seen = 0;
  for (const Edge& edge : edges) {
    in_flight += edge.in_flight;
    if (!edge.known()) continue;
    visits += edge.visits;
    value_sum += edge.visits * edge.value();
    prior_seen += edge.prior;
  }
  const float first_play = value_sum / visits - parameters.fpu_reduction * std::sqrt(prior_seen);
  const float reach = parameters.exploration * std::sqrt(visits + in_flight);
  const bool weighs_score = parameters.score_weight > 0;
  const float usual_lead = weighs_score ? mean_lead(tree.node(node), edges) : 0;
  std::size_t best = 0;
  float best_score = -INFINITY;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const Edge& edge = edges[i];
    if (edge.lost()) continue;
    const float tried = edge.visits + edge.in_flight;
    const float value =
        tried == 0 ? first_play : (edge.visits * edge.value() - edge.in_flight) / tried;
    float score = value + reach * edge.prior / (1 + tried);
    if (weighs_score && edge.known())
      score += parameters.score_utility(edge.mean_lead - usual_lead);
    if (score > best_score) std::tie(best, best_score) = std::pair(i, score);
  }
  const bool opens =
      tree.node(node).untried_count > 0 && first_play + reach * tree.next_prior(node) > best_score;
  return opens ? edges.size() : best;
}

void add_dirichlet_noise(std::span<Edge> edges, float alpha, float share, Rng& rng) {
  std::gamma_distribution<double> gamma(alpha);
  std::vector<double> noise(edges.size());
  double sum = 1e-300;
  for (double& draw : noise) {
    draw = gamma(rng);
    sum += draw;
  }
  for (std::size_t i = 0; i < edges.size(); ++i)
    edges[i].prior = std::lerp(edges[i].prior, static_cast<float>(noise[i] / sum), share);
}

bool better(const Edge& a, const Edge& b) {
  const auto rank = [](const Edge& edge) {
    return std::tuple(edge.proof ? edge.proof->merit() : 0, edge.visits, edge.prior);
  };
  return rank(a) > rank(b);
}

// A few visits that happen to agree must not look certain, so the variance has a floor.
float lower_bound(const Edge& edge, float usual_lead, const SearchParameters& parameters) {
  const auto visits = static_cast<float>(edge.visits);
  const float variance =
      std::max(0.0F, edge.mean_square - edge.mean * edge.mean) + 1 / (visits * visits);
  return edge.value() + parameters.score_utility(edge.mean_lead - usual_lead) -
         (edge.proof ? 0 : parameters.lcb_deviations * std::sqrt(variance / visits));
}

std::vector<float> visit_shares(std::span<const Edge> edges, float temperature) {
  std::vector<float> shares;
  shares.reserve(edges.size());
  for (const Edge& edge : edges) {
    const float weight =
        edge.known() ? static_cast<float>(edge.visits) : 1e-9F * (edge.prior + 1e-9F);
    shares.push_back((std::log(weight) - (edge.lost() ? 100 : 0)) / temperature);
  }
  softmax(shares);
  return shares;
}

}  // namespace ludus::puct
