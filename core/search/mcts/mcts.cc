// How the search grows its tree. mcts_analysis.cc reads the tree.
#include "core/search/mcts/mcts.h"

#include <array>
#include <utility>

#include "core/search/mcts/puct.h"
#include "core/util/hash.h"
#include "core/util/softmax.h"

namespace ludus {
namespace {

// Visits that need no evaluator must not keep the caller from looking at the clock.
constexpr int kVisitsPerAdvance = 256;
// After so many forced moves in one visit, the position is evaluated like any other.
constexpr int kLongestForcedLine = 256;
// No game has more legal moves, or needs more edges, nodes or moves for the rest of one visit.
constexpr std::size_t kMostPerLeaf = 1024;

int load(int& counter) { return std::atomic_ref(counter).load(std::memory_order_relaxed); }

}  // namespace

Mcts::Mcts(const State& root, const SearchParameters& parameters, std::uint64_t seed)
    : parameters_(parameters), rng_(seed), root_(root.clone()) {
  make_workers();
}

void Mcts::make_workers() {
  LUDUS_ASSERT(parameters_.workers == 1 || (parameters_.workers > 1 && !parameters_.gumbel));
  workers_.resize(parameters_.workers);
  for (Worker& worker : workers_)
    worker = {root_->clone(), std::vector<Leaf>(parameters_.leaves_at_once)};
}

int Mcts::count(int& counter, int more) {
  if (!tree_.is_shared()) return counter += more;
  return std::atomic_ref(counter).fetch_add(more, std::memory_order_relaxed) + more;
}

void Mcts::start(int visits) {
  LUDUS_ASSERT(waiting_ == 0 && visits >= 0);
  visit_limit_ = visits;
  visits_started_ = 0;
  root_prepared_ = false;
}

void Mcts::cut_short() { std::atomic_ref(visit_limit_).store(0, std::memory_order_relaxed); }

void Mcts::begin_sharing() {
  LUDUS_ASSERT(has_root() && root_prepared_);
  tree_.begin_sharing(kMostPerLeaf * parameters_.workers * (parameters_.leaves_at_once + 2));
}

bool Mcts::has_work() const {
  return load(visits_started_) < load(visit_limit_) && tree_.bytes() < parameters_.memory &&
         tree_.has_headroom();
}

bool Mcts::advance(LeafEvaluator& evaluator, int worker) {
  Worker& own = workers_[worker];
  for (Leaf& leaf : std::span(own.leaves).first(own.waiting)) expand(leaf);
  count(waiting_, -static_cast<int>(std::exchange(own.waiting, 0)));
  if (tree_.empty() && waiting_ == 0) {
    Leaf& root = own.leaves[0];
    own.state->assign(*root_);
    root.path.clear();
    root.key = 0;
    list_moves(*root_, root.evaluation.moves);
    SearchObserver{.only = only_}.narrow(root.evaluation.moves);
    evaluate(own, evaluator);
  }
  if (tree_.empty()) return false;
  if (!root_prepared_) prepare_root();
  for (int i = 0; i < kVisitsPerAdvance && own.waiting < own.leaves.size() && has_work(); ++i) {
    if (!visit(own, evaluator)) break;
  }
  return own.waiting == 0 && !has_work();
}

void Mcts::prepare_root() {
  root_prepared_ = true;
  if (parameters_.gumbel) {
    gumbel_.emplace(tree_, visit_limit_, parameters_, rng_);
  } else if (parameters_.dirichlet_share > 0) {
    puct::add_dirichlet_noise(tree_.edges(kRoot), parameters_.dirichlet_alpha,
                              parameters_.dirichlet_share, rng_);
  }
  if (tree_.proof(kRoot)) cut_short();
}

// Returns false if no visit can start before those in flight are back.
bool Mcts::visit(Worker& worker, LeafEvaluator& evaluator) {
  if (gumbel_ && gumbel_->round_is_over()) {
    if (waiting_ > 0) return false;
    gumbel_->start_round(tree_);
  }
  Leaf& leaf = worker.leaves[worker.waiting];
  // Another worker may have taken the last visit.
  const bool allowed = count(visits_started_, 1) <= load(visit_limit_);
  const Arrival arrival = allowed ? descend(*worker.state, leaf.path) : Arrival::kCollision;
  if (arrival == Arrival::kCollision) {
    count(visits_started_, -1);
    return false;
  }
  if (gumbel_) gumbel_->count_visit();
  if (arrival == Arrival::kNewMove && reach_choice(*worker.state, leaf)) {
    if (!transpose(*worker.state, leaf)) evaluate(worker, evaluator);
  } else if (arrival != Arrival::kAnswered) {
    // Another path may have proved the move, and told only its own nodes.
    if (arrival == Arrival::kProvenMove && parameters_.transpositions)
      tree_.spread_proof(leaf.path);
    back_up_proof(leaf.path);
  }
  return true;
}

// Joins the leaf to a node that another order of moves has made, if there is one.
bool Mcts::transpose(const State& state, Leaf& leaf) {
  const auto key = parameters_.transpositions ? state.transposition_key() : std::nullopt;
  leaf.key = key ? combine(*key, root_depth_ + leaf.path.size()) : 0;
  const std::optional<NodeId> known = key ? tree_.find(leaf.key) : std::nullopt;
  if (!known) return false;
  link(leaf.path.back(), *known);
  const auto summary = [&] {
    const Tree::Lock lock(tree_, *known);
    return tree_.summary(*known).first;
  };
  tree_.back_up(leaf.path, summary());
  return true;
}

// Where other paths have searched a move's node further than the move has been, the visit ends at
// once with what they found.
bool Mcts::catch_up(const Edge& edge, std::span<const Step> path) {
  Tree::Estimate known;
  {
    const Tree::Lock lock(tree_, edge.child);
    if (!tree_.node(edge.child).transposed) return false;
    std::uint32_t visits = 0;
    std::tie(known, visits) = tree_.summary(edge.child);
    if (visits < edge.visits + edge.in_flight) return false;
  }
  tree_.back_up(path, known);
  return true;
}

void Mcts::back_up_proof(std::span<const Step> path) {
  {
    const Tree::Lock lock(tree_, kRoot);
    if (tree_.edge(path.front()).proof && tree_.proof(kRoot)) cut_short();
  }
  const Step last = path.back();
  const auto proven_result = [&] {
    const Tree::Lock lock(tree_, last.node);
    return Tree::Estimate{tree_.node(last.node).side, tree_.edge(last).value(),
                          tree_.edge(last).draw(), tree_.edge(last).mean_lead};
  };
  tree_.back_up(path, proven_result());
}

// Walks to a proven or unexpanded move, and marks the path as in flight. It is a collision if
// another visit is expanding that move, and then nothing stays marked.
Mcts::Arrival Mcts::descend(State& state, std::vector<Step>& path) {
  path.clear();
  state.assign(*root_);
  const auto take_edge_of = [&](NodeId node) {
    const Tree::Lock lock(tree_, node);
    const auto place = static_cast<std::uint32_t>(
        gumbel_ && node == kRoot ? gumbel_->next() : puct::select(tree_, node, parameters_));
    Edge& edge = tree_.edge(path.emplace_back(
        place < tree_.node(node).edge_count ? Step{node, place} : tree_.open(node)));
    ++edge.in_flight;
    return edge;
  };
  for (Edge edge = take_edge_of(kRoot);; edge = take_edge_of(edge.child)) {
    if (edge.proof) return Arrival::kProvenMove;
    if (edge.child == kRoot && edge.in_flight > 1) break;
    if (parameters_.transpositions && !state.is_legal(edge.move)) {
      // The node was made after other moves, and after these the move would repeat a position.
      tree_.back_up(path, {state.to_move(), -1});
      return Arrival::kAnswered;
    }
    if (parameters_.transpositions && edge.child != kRoot && catch_up(edge, path))
      return Arrival::kAnswered;
    LUDUS_ASSERT(state.is_legal(edge.move));
    state.play(edge.move);
    if (edge.child == kRoot) return Arrival::kNewMove;
  }
  for (const Step& step : path) {
    const Tree::Lock lock(tree_, step.node);
    --tree_.edge(step).in_flight;
  }
  return Arrival::kCollision;
}

void Mcts::list_moves(const State& state, MoveList& moves) const {
  parameters_.every_legal_move ? state.legal_moves(moves) : state.search_moves(moves);
}

// Bans that would leave no move do not hold.
void Mcts::list_allowed(const State& state, int depth, MoveList& moves) const {
  list_moves(state, moves);
  if (!bans_.empty() && bans_.remove_from(moves, state.to_move(), depth) > 0 && moves.empty())
    list_moves(state, moves);
}

// Plays on through forced moves, which need no evaluation. Returns false if that ends the game.
bool Mcts::reach_choice(State& state, Leaf& leaf) {
  MoveList& moves = leaf.evaluation.moves;
  for (int forced = 0;; ++forced, state.play(moves[0])) {
    const std::optional<Outcome> outcome = state.outcome();
    if (outcome && !(parameters_.every_legal_move && outcome->awaits_agreement)) {
      tree_.prove(leaf.path, *outcome);
      return false;
    }
    list_allowed(state, static_cast<int>(leaf.path.size()), moves);
    if (moves.size() > 1 || forced == kLongestForcedLine) return true;
    const Step step = tree_.open(tree_.add({state.to_move()}, moves, std::array{1.0F}));
    tree_.edge(step).in_flight = 1;
    link(leaf.path.back(), step.node);
    leaf.path.push_back(step);
  }
}

void Mcts::link(Step step, NodeId child) {
  const Tree::Lock lock(tree_, step.node);
  LUDUS_ASSERT(tree_.edge(step).child == kRoot);
  tree_.edge(step).child = child;
}

void Mcts::evaluate(Worker& worker, LeafEvaluator& evaluator) {
  Leaf& leaf = worker.leaves[worker.waiting];
  leaf.side = worker.state->to_move();
  leaf.evaluation.wants_owners = parameters_.root_owners && leaf.path.empty();
  if (evaluator.submit(*worker.state, leaf.evaluation)) {
    expand(leaf);
  } else {
    ++worker.waiting;
    count(waiting_, 1);
  }
}

void Mcts::expand(Leaf& leaf) {
  Evaluation& evaluation = leaf.evaluation;
  for (float& logit : evaluation.logits) logit /= parameters_.policy_temperature;
  softmax(evaluation.logits);
  const Tree::Estimate estimate{leaf.side, evaluation.value, evaluation.draw.value_or(0),
                                evaluation.lead.value_or(0)};
  const NodeId node =
      tree_.add(estimate, evaluation.moves, evaluation.logits, parameters_.policy_temperature);
  if (leaf.path.empty()) {
    predicts_draws_ = evaluation.draw.has_value();
    predicts_leads_ = evaluation.lead.has_value();
    root_owners_ = std::move(evaluation.owners);
    return;
  }
  if (leaf.key != 0) tree_.remember(node, leaf.key);
  link(leaf.path.back(), node);
  tree_.back_up(leaf.path, estimate);
}

void Mcts::play(Move move) {
  LUDUS_ASSERT(waiting_ == 0 && root_->is_legal(move));
  root_->play(move);
  spare_tree_.copy_branch(tree_, {&move, 1});
  std::swap(tree_, spare_tree_);
  ++root_depth_;
  root_owners_.clear();
  only_.clear();
  drop_tree_if_illegal();
}

void Mcts::drop_tree_if_illegal() {
  const auto is_legal = [&](const Edge& edge) { return root_->is_legal(edge.move); };
  if (parameters_.transpositions && has_root() &&
      !std::ranges::all_of(tree_.edges(kRoot), is_legal))
    tree_ = {};
}

void Mcts::move_root(std::span<const Move> moves, const SearchParameters& parameters) {
  LUDUS_ASSERT(waiting_ == 0);
  for (const Move move : moves) root_->play(move);
  if (!std::exchange(bans_, {}).empty()) tree_ = {};
  // A root that lacks some of its moves is of no use to another search of that position.
  if (!moves.empty() || !only_.empty()) {
    Tree branch;
    if (!moves.empty()) branch.copy_branch(tree_, moves);
    tree_ = std::move(branch);
  }
  root_depth_ += moves.size();
  root_owners_.clear();
  only_.clear();
  drop_tree_if_illegal();
  parameters_ = parameters;
  make_workers();
  if (has_root()) tree_.set_root_temperature(parameters.policy_temperature);
  kept_visits_ = root_visits();
}

}  // namespace ludus
