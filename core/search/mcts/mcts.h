#pragma once

#include <memory>

#include "core/search/analysis.h"
#include "core/search/mcts/gumbel.h"
#include "core/search/mcts/leaf_evaluator.h"
#include "core/search/mcts/parameters.h"
#include "core/search/mcts/tree.h"
#include "core/util/random.h"

namespace ludus {

// Monte Carlo tree search over one game. It never waits for its evaluator, so that one thread can
// fill a batch from many searches.
//
// Between begin_sharing and end_sharing, each worker may advance on a thread of its own, and any of
// them may cut the search short or read it. At all other times, use it from one thread at a time.
class Mcts {
 public:
  Mcts(const State& root, const SearchParameters& parameters, std::uint64_t seed);

  const State& state() const { return *root_; }
  const SearchParameters& parameters() const { return parameters_; }
  // For a search that has no root yet. An empty list allows every move at the root.
  void restrict_to(MoveList root_moves, MoveBans bans = {}) {
    only_ = std::move(root_moves);
    bans_ = std::move(bans);
  }

  // Begins so many more visits of the current position, which must have a move. With none, the
  // evaluator's policy decides.
  void start(int visits);
  // Returns true once the worker has no more to do. Otherwise it needs evaluations or has worked
  // for a while: collect them and call again.
  bool advance(LeafEvaluator& evaluator, int worker = 0);
  bool is_waiting(int worker) const { return workers_[worker].waiting > 0; }
  // Starts no more visits.
  void cut_short();

  // The search must have a root. While it is shared the tree cannot grow, so its workers finish
  // early when it is nearly full; `has_work` then says that it should be shared again.
  void begin_sharing();
  void end_sharing() { tree_.end_sharing(); }
  bool has_work() const;

  bool has_root() const { return !tree_.empty(); }
  std::size_t bytes() const { return tree_.bytes(); }
  // Of the root's moves, including those that an earlier search made.
  int root_visits() const;

  // The next five need a root. At a temperature of 0 the best move comes first.
  Analysis analysis(float temperature = 0);
  // Gives one of the root's moves its principal variation.
  void add_line(Analysis::Candidate& candidate) const;
  // The moves below one at the root that have at least so many visits, best first, as trees.
  std::vector<Analysis::Candidate> replies_to(Move move, std::uint32_t least_visits) const;
  // Whether a second move has half as many visits as the best.
  bool is_unclear() const;
  // Whether no move can catch up with the most visited, if the search goes on to its end, or for at
  // most `more` times as long as it has run.
  bool is_settled(double more) const;

  // These two are for a search that is over. They move the root, and keep the subtree below it.
  void play(Move move);
  // Also takes new parameters, and frees the memory of the rest of the tree.
  void move_root(std::span<const Move> moves, const SearchParameters& parameters);

 private:
  struct Leaf {
    std::vector<Step> path;
    Side side = Side::kFirst;
    Evaluation evaluation;
    std::uint64_t key = 0;  // For the tree's index, or 0.
  };
  struct alignas(64) Worker {
    std::unique_ptr<State> state;  // At the end of the path that is being walked.
    std::vector<Leaf> leaves;      // The first `waiting` of them are with the evaluator.
    std::size_t waiting = 0;
  };
  // How a walk down the tree ends.
  enum class Arrival { kNewMove, kProvenMove, kAnswered, kCollision };

  void make_workers();
  // Adds to a counter that workers share, and returns its new value.
  int count(int& counter, int more);
  void prepare_root();
  bool visit(Worker& worker, LeafEvaluator& evaluator);
  Arrival descend(State& state, std::vector<Step>& path);
  bool catch_up(const Edge& edge, std::span<const Step> path);
  bool transpose(const State& state, Leaf& leaf);
  void back_up_proof(std::span<const Step> path);
  // The root may have been made after other moves, which allowed what these do not.
  void drop_tree_if_illegal();
  void list_moves(const State& state, MoveList& moves) const;
  void list_allowed(const State& state, int depth, MoveList& moves) const;
  bool reach_choice(State& state, Leaf& leaf);
  void link(Step step, NodeId child);
  void evaluate(Worker& worker, LeafEvaluator& evaluator);
  void expand(Leaf& leaf);

  // The places of the root's edges, best first.
  std::vector<std::size_t> ranking() const;
  std::size_t choose(std::size_t best, float temperature);
  // A copy, taken under the node's lock.
  std::vector<Edge> edges_of(NodeId node) const;
  NodeId child_of_root(Move move) const;
  Analysis::Candidate candidate_of(const Edge& edge, const Node& parent) const;
  std::vector<Analysis::Candidate> branches(NodeId node, std::uint32_t least_visits,
                                            int depth) const;

  SearchParameters parameters_;
  Rng rng_;
  std::unique_ptr<State> root_;
  MoveList only_;
  MoveBans bans_;
  Tree tree_;
  Tree spare_tree_;
  std::optional<GumbelRoot> gumbel_;
  std::vector<Worker> workers_;
  std::vector<float> root_owners_;
  std::size_t root_depth_ = 0;  // How far the root has moved.
  bool root_prepared_ = false;
  bool predicts_draws_ = false;
  bool predicts_leads_ = false;
  int kept_visits_ = 0;
  // Workers read and write these atomically.
  mutable int waiting_ = 0;
  mutable int visits_started_ = 0;
  mutable int visit_limit_ = 0;  // Drops to 0 when the search is cut short or its root is proven.
};

}  // namespace ludus
