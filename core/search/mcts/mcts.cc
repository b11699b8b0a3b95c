#include "core/search/mcts/mcts.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/search/mcts/puct.h"
#include "core/util/softmax.h"

namespace ludus {
namespace {

// Visits that need no evaluator must not keep the caller from looking at the clock.
constexpr int kVisitsPerAdvance = 256;

std::size_t sample(const std::vector<float>& probabilities, Rng& rng) {
  double left = rng.unit();
  for (std::size_t i = 0; i < probabilities.size(); ++i) {
    left -= probabilities[i];
    if (left < 0) return i;
  }
  return std::ranges::max_element(probabilities) - probabilities.begin();
}

// The evaluator's policy, as it was before the temperature.
std::vector<float> own_priors(std::span<const Edge> edges, float temperature) {
  std::vector<float> priors;
  priors.reserve(edges.size());
  for (const Edge& edge : edges) priors.push_back(edge.prior);
  if (temperature == 1) return priors;
  for (float& prior : priors) prior = temperature * std::log(prior + 1e-30F);
  softmax(priors);
  return priors;
}

}  // namespace

Mcts::Mcts(const State& root, const SearchParameters& options, std::uint64_t seed)
    : options_(options),
      rng_(seed),
      root_(root.clone()),
      scratch_(root.clone()),
      workers_(options.workers, {std::vector<Leaf>(options.leaves_at_once)}) {}

void Mcts::start(int visits) {
  visits_left_ = visits;
  visits_made_ = 0;
  root_prepared_ = false;
}

bool Mcts::advance(LeafEvaluator& evaluator, int worker) {
  Worker& own = workers_[worker];
  waiting_ -= own.waiting;
  for (Leaf& leaf : std::span(own.leaves).first(std::exchange(own.waiting, 0))) expand(leaf);
  if (tree_.empty() && waiting_ == 0) {
    Leaf& root = own.leaves[0];
    scratch_->assign(*root_);
    root.path.clear();
    root_->search_moves(root.query.moves);
    if (options_.narrow_root) options_.narrow_root(root.query.moves);
    evaluate(own, evaluator);
  }
  if (tree_.empty()) return false;
  if (!std::exchange(root_prepared_, true)) prepare_root();
  for (int i = 0; i < kVisitsPerAdvance && own.waiting < own.leaves.size() && has_work(); ++i) {
    if (!visit(own, evaluator)) break;
  }
  return own.waiting == 0 && !has_work();
}

bool Mcts::has_work() const {
  return visits_left_ > 0 && tree_.bytes() < options_.memory && !root_proven_;
}

void Mcts::prepare_root() {
  root_proven_ = tree_.proof(kRoot).has_value();
  if (options_.gumbel) {
    gumbel_.emplace(tree_, visits_left_, *options_.gumbel, rng_);
  } else if (options_.dirichlet_share > 0) {
    puct::add_dirichlet_noise(tree_.edges(kRoot), options_.dirichlet_alpha,
                              options_.dirichlet_share, rng_);
  }
}

// Returns false if no visit can start before those in flight are back.
bool Mcts::visit(Worker& worker, LeafEvaluator& evaluator) {
  if (gumbel_ && gumbel_->round_is_over()) {
    if (waiting_ > 0) return false;
    gumbel_->start_round(tree_);
  }
  Leaf& leaf = worker.leaves[worker.waiting];
  if (!descend(leaf.path)) return false;
  --visits_left_;
  ++visits_made_;
  if (gumbel_) gumbel_->count_visit();
  const bool needs_evaluator = !tree_.edge(leaf.path.back()).proof && reach_choice(leaf);
  for (const Step& step : leaf.path) ++tree_.edge(step).in_flight;
  if (needs_evaluator) {
    evaluate(worker, evaluator);
  } else {
    const Step last = leaf.path.back();
    tree_.back_up(leaf.path, tree_.edge(last).value() * sign_of(tree_.node(last.node).side));
  }
  return true;
}

// Walks to a proven or unexpanded move. Returns false if another visit is expanding that move.
bool Mcts::descend(std::vector<Step>& path) {
  path.clear();
  scratch_->assign(*root_);
  for (NodeId node = kRoot;;) {
    const auto place = static_cast<std::uint32_t>(
        gumbel_ && node == kRoot ? gumbel_->next()
                                 : puct::select(tree_, node, options_.exploration));
    path.push_back(place < tree_.node(node).edge_count ? Step{node, place} : tree_.open(node));
    const Edge& edge = tree_.edge(path.back());
    if (edge.proof) return true;
    scratch_->play(edge.move);
    if (edge.child == kRoot) return edge.in_flight == 0;
    node = edge.child;
  }
}

// Plays on through forced moves, which need no evaluation. Returns false if that ends the game.
bool Mcts::reach_choice(Leaf& leaf) {
  for (MoveList& moves = leaf.query.moves;; scratch_->play(moves[0])) {
    if (const std::optional<Outcome> outcome = scratch_->outcome()) {
      tree_.prove(leaf.path, *outcome);
      root_proven_ = tree_.edge(leaf.path.front()).proof && tree_.proof(kRoot);
      return false;
    }
    scratch_->search_moves(moves);
    if (moves.size() > 1) return true;
    const NodeId node = tree_.add(scratch_->to_move(), 0, moves, std::array{1.0F});
    tree_.edge(leaf.path.back()).child = node;
    leaf.path.push_back(tree_.open(node));
  }
}

void Mcts::evaluate(Worker& worker, LeafEvaluator& evaluator) {
  Leaf& leaf = worker.leaves[worker.waiting];
  leaf.side = scratch_->to_move();
  if (evaluator.submit(*scratch_, leaf.query)) {
    expand(leaf);
  } else {
    ++worker.waiting;
    ++waiting_;
  }
}

void Mcts::expand(Leaf& leaf) {
  Evaluation& query = leaf.query;
  for (float& logit : query.logits) logit /= options_.prior_temperature;
  softmax(query.logits);
  const NodeId node = tree_.add(leaf.side, query.value, query.moves, query.logits);
  if (leaf.path.empty()) return;
  tree_.edge(leaf.path.back()).child = node;
  tree_.back_up(leaf.path, query.value * sign_of(leaf.side));
}

std::size_t Mcts::choose(float temperature) {
  const std::span edges = tree_.edges(kRoot);
  if (!tree_.proof(kRoot)) {
    if (gumbel_) return gumbel_->choice(tree_);
    if (temperature > 0) return sample(puct::visit_shares(edges, temperature), rng_);
  }
  return std::ranges::min_element(edges, puct::better) - edges.begin();
}

Analysis Mcts::analysis(float temperature) {
  const std::span edges = tree_.edges(kRoot);
  const std::optional<Proof> proof = tree_.proof(kRoot);
  const auto value_of = [&](const Edge& edge) {
    return edge.known() ? edge.value() : tree_.node(kRoot).value;
  };
  std::vector<std::size_t> order(edges.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, puct::better,
                           [&](std::size_t i) -> const Edge& { return edges[i]; });

  Analysis result{
      .value = value_of(edges[order[0]]), .nodes = visits_made_ + 1, .proven = proof.has_value()};
  if (gumbel_ && !proof) result.value = gumbel_->improved_value(tree_);
  std::vector<float> targets =
      gumbel_ ? gumbel_->improved_policy(tree_) : puct::visit_shares(edges, 1);
  if (!gumbel_ && proof && proof->value > 0) {
    // The search stopped at the proof, so its visits do not show it.
    std::ranges::fill(targets, 0.0F);
    targets[order[0]] = 1;
  }
  const std::vector<float> priors = own_priors(edges, options_.prior_temperature);
  const auto chosen = std::ranges::find(order, choose(temperature));
  std::rotate(order.begin(), chosen, chosen + 1);
  for (const std::size_t i : order) {
    result.candidates.push_back(
        {edges[i].move, priors[i], edges[i].visits, value_of(edges[i]), targets[i]});
    if (edges[i].proof && edges[i].proof->value != 0)
      result.candidates.back().plies_to_end = int{edges[i].proof->plies};
  }
  return result;
}

MoveList Mcts::line_after(Move move) const {
  MoveList line;
  const std::span options = tree_.edges(kRoot);
  for (const Edge* edge = &*std::ranges::find(options, move, &Edge::move); edge->child != kRoot;) {
    const std::span replies = tree_.edges(edge->child);
    if (replies.empty()) break;
    edge = &*std::ranges::min_element(replies, puct::better);
    if (edge->known()) line.push_back(edge->move);
  }
  return line;
}

std::vector<Analysis::Candidate> Mcts::replies_to(Move move, std::uint32_t least_visits) const {
  constexpr int kDeepest = 12;
  return branches(*std::ranges::find(tree_.edges(kRoot), move, &Edge::move), least_visits,
                  kDeepest);
}

std::vector<Analysis::Candidate> Mcts::branches(const Edge& parent, std::uint32_t least_visits,
                                                int depth) const {
  if (parent.child == kRoot || depth == 0) return {};
  std::vector<Edge> edges;
  std::ranges::copy_if(tree_.edges(parent.child), std::back_inserter(edges),
                       [&](const Edge& edge) { return edge.visits >= least_visits; });
  std::ranges::stable_sort(edges, puct::better);
  std::vector<Analysis::Candidate> found;
  found.reserve(edges.size());
  for (const Edge& edge : edges) {
    found.push_back({.move = edge.move,
                     .prior = edge.prior,
                     .visits = edge.visits,
                     .value = edge.value(),
                     .replies = branches(edge, least_visits, depth - 1)});
  }
  return found;
}

bool Mcts::is_unclear() const {
  const std::span edges = tree_.edges(kRoot);
  const std::uint32_t most = std::ranges::max(edges, {}, &Edge::visits).visits;
  return std::ranges::count_if(edges, [&](const Edge& edge) { return 2 * edge.visits >= most; }) >
         1;
}

bool Mcts::is_settled(double more) const {
  const std::span edges = tree_.edges(kRoot);
  const Edge& leader = *std::ranges::max_element(edges, {}, &Edge::visits);
  const double to_come = std::min<double>(visits_left_, more * (visits_made_ + 1)) + waiting_;
  return !leader.lost() && std::ranges::none_of(edges, [&](const Edge& edge) {
    return &edge != &leader && edge.visits + to_come >= leader.visits;
  });
}

void Mcts::play(Move move) {
  root_->play(move);
  spare_tree_.copy_branch(tree_, move);
  std::swap(tree_, spare_tree_);
}

}  // namespace ludus
