#include "core/search/mcts/gumbel.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/util/softmax.h"

namespace ludus {
namespace {

// Each move's value. An unvisited one takes a mix of the root's own and its visited siblings'.
std::vector<float> completed_values(const Tree& tree) {
  const std::span edges = tree.edges(kRoot);
  float visits = 0;
  float prior_seen = 1e-20F;
  float weighted = 0;
  for (const Edge& edge : edges) {
    if (!edge.known()) continue;
    visits += edge.visits;
    prior_seen += edge.prior;
    weighted += edge.prior * edge.value();
  }
  const float mixed = (tree.node(kRoot).value + visits * weighted / prior_seen) / (1 + visits);
  std::vector<float> values;
  values.reserve(edges.size());
  for (const Edge& edge : edges) values.push_back(edge.known() ? edge.value() : mixed);
  return values;
}

// Where the winner is clear, every move has the same value, and only their leads tell them apart.
// An unvisited move is taken to lead as its visited siblings do.
void add_score_utilities(std::span<const Edge> edges, const SearchParameters& parameters,
                         std::span<float> values) {
  float prior_seen = 1e-20F;
  float weighted = 0;
  for (const Edge& edge : edges) {
    if (!edge.known()) continue;
    prior_seen += edge.prior;
    weighted += edge.prior * edge.mean_lead;
  }
  for (std::size_t i = 0; i < edges.size(); ++i) {
    if (edges[i].known())
      values[i] += parameters.score_utility(edges[i].mean_lead - weighted / prior_seen);
  }
}

std::vector<std::size_t> every_move(std::size_t count) {
  std::vector<std::size_t> moves(count);
  std::iota(moves.begin(), moves.end(), 0);
  return moves;
}

}  // namespace

GumbelRoot::GumbelRoot(const Tree& tree, int visits, const SearchParameters& parameters, Rng& rng)
    : parameters_(parameters),
      noise_(tree.edges(kRoot).size()),
      contenders_(every_move(noise_.size())),
      visits_left_(visits) {
  for (float& draw : noise_)
    draw = -std::log(-std::log(std::min(static_cast<float>(rng.unit()), 0.9999999F)));
  log_priors_.reserve(noise_.size());
  for (const Edge& edge : tree.edges(kRoot)) log_priors_.push_back(std::log(edge.prior + 1e-20F));
  keep_best(std::clamp(visits, 1, parameters.gumbel->moves), contenders_, tree);
  plan_round();
}

void GumbelRoot::plan_round() {
  const int moves = static_cast<int>(contenders_.size());
  const int rounds = std::max<int>(1, std::bit_width(contenders_.size() - 1));
  round_visits_ = moves * std::max(1, visits_left_ / (rounds * moves));
  turn_ = 0;
}

void GumbelRoot::start_round(const Tree& tree) {
  keep_best(std::max<std::size_t>(2, (contenders_.size() + 1) / 2), contenders_, tree);
  plan_round();
}

void GumbelRoot::count_visit() {
  ++turn_;
  --round_visits_;
  --visits_left_;
}

std::size_t GumbelRoot::choice(const Tree& tree) const {
  const std::span edges = tree.edges(kRoot);
  std::vector<std::size_t> moves = contenders_;
  if (std::ranges::all_of(moves, [&](std::size_t move) { return edges[move].lost(); }))
    moves = every_move(edges.size());
  keep_best(1, moves, tree);
  return moves.front();
}

void GumbelRoot::keep_best(std::size_t count, std::vector<std::size_t>& moves,
                           const Tree& tree) const {
  const std::vector<float> logits = improved_logits(tree);
  const auto end = moves.begin() + static_cast<std::ptrdiff_t>(std::min(count, moves.size()));
  std::ranges::partial_sort(moves, end, std::greater(),
                            [&](std::size_t move) { return noise_[move] + logits[move]; });
  moves.erase(end, moves.end());
}

std::vector<float> GumbelRoot::improved_logits(const Tree& tree) const {
  constexpr float kCertainty = 1000;
  const std::span edges = tree.edges(kRoot);
  const float weight =
      parameters_.gumbel->scale * (50 + std::ranges::max(edges, {}, &Edge::visits).visits);
  std::vector<float> logits = completed_values(tree);
  if (parameters_.score_weight > 0) add_score_utilities(edges, parameters_, logits);
  for (std::size_t i = 0; i < edges.size(); ++i) {
    logits[i] =
        log_priors_[i] + weight * logits[i] + (edges[i].proof ? kCertainty * edges[i].value() : 0);
  }
  return logits;
}

std::vector<float> GumbelRoot::improved_policy(const Tree& tree) const {
  std::vector<float> policy = improved_logits(tree);
  softmax(policy);
  return policy;
}

float GumbelRoot::improved_value(const Tree& tree) const {
  const std::vector<float> policy = improved_policy(tree);
  return std::clamp(
      std::inner_product(policy.begin(), policy.end(), completed_values(tree).begin(), 0.0F), -1.0F,
      1.0F);
}

}  // namespace ludus
