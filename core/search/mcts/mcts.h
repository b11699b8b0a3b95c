#pragma once

#include <functional>
#include <optional>

#include "core/search/analysis.h"
#include "core/search/mcts/gumbel.h"
#include "core/search/mcts/leaf_evaluator.h"
#include "core/search/mcts/tree.h"

namespace ludus {

struct SearchParameters {
  float exploration = 1.5F;
  float prior_temperature = 1;  // Above 1, it flattens the policy that guides the search.
  int leaves_at_once = 1;       // In each lane.
  int workers = 1;  // Each has its own evaluator, which may be flushed while another lane advances.
  // Replaces PUCT at the root, and with it the noise and the temperature.
  std::optional<GumbelRoot::Options> gumbel{};
  float dirichlet_alpha = 0.3F;
  float dirichlet_share = 0;
  std::size_t memory = std::size_t{1} << 30;  // The search ends when its tree has this many bytes.
  std::function<void(MoveList&)> narrow_root{};
};

// Monte Carlo tree search over one game. It never waits for its evaluator, so that one thread can
// fill a batch from many searches. Use it from one thread at a time.
class Mcts {
 public:
  Mcts(const State& root, const SearchParameters& options, std::uint64_t seed);

  const State& state() const { return *root_; }

  // Begins on the current position, which must have a move. With no visits, the evaluator decides.
  void start(int visits);
  // Searches until it needs answers or has worked for a while, and returns false: flush the
  // evaluator and call again. Returns true once the lane has no more to do.
  bool advance(LeafEvaluator& evaluator, int worker = 0);
  bool is_waiting(int worker) const { return workers_[worker].waiting > 0; }
  // Starts no more visits.
  void cut_short() { visits_left_ = 0; }

  bool has_root() const { return !tree_.empty(); }
  std::size_t bytes() const { return tree_.bytes(); }
  // These four need a root. At a temperature of 0 the best move is played.
  Analysis analysis(float temperature = 0);
  MoveList line_after(Move move) const;
  // The moves below one that have so many visits at least, best first, each with its own.
  std::vector<Analysis::Candidate> replies_to(Move move, std::uint32_t least_visits) const;
  // Whether a second move has half as many visits as the best.
  bool is_unclear() const;
  // Whether no move can catch up with the most visited, if the search goes on to its end, or for at
  // most `more` times as long as it has run.
  bool is_settled(double more) const;

  // Once the search is over: moves on, and keeps the part of the tree that still applies.
  void play(Move move);

 private:
  struct Leaf {
    std::vector<Step> path;
    Side side = Side::kFirst;
    Evaluation query;
  };

  struct Worker {
    std::vector<Leaf> leaves;  // The first `waiting` of them are with the evaluator.
    std::size_t waiting = 0;
  };

  bool has_work() const;
  void prepare_root();
  bool visit(Worker& worker, LeafEvaluator& evaluator);
  bool descend(std::vector<Step>& path);
  bool reach_choice(Leaf& leaf);
  void evaluate(Worker& worker, LeafEvaluator& evaluator);
  void expand(Leaf& leaf);
  std::size_t choose(float temperature);
  std::vector<Analysis::Candidate> branches(const Edge& parent, std::uint32_t least_visits,
                                            int depth) const;

  SearchParameters options_;
  Rng rng_;
  std::unique_ptr<State> root_;
  std::unique_ptr<State> scratch_;
  Tree tree_;
  Tree spare_tree_;
  std::optional<GumbelRoot> gumbel_;
  std::vector<Worker> workers_;
  std::size_t waiting_ = 0;  // In all lanes.
  int visits_left_ = 0;
  std::uint64_t visits_made_ = 0;
  bool root_prepared_ = false;
  bool root_proven_ = false;
};

}  // namespace ludus
