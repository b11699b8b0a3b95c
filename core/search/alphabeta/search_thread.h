#pragma once

#include "core/inference/nnue/network.h"
#include "core/search/alphabeta/rules.h"
#include "core/search/alphabeta/selectivity.h"
#include "core/search/alphabeta/worker.h"

namespace ludus::alphabeta {

// What every search below the root keeps and does, whichever moves it chooses to search.
template <SearchRules Rules>
class SearchThread : public Worker {
 public:
  explicit SearchThread(Rules rules) : rules_(std::move(rules)) {}

  MoveList start(Job job) override {
    job_ = std::move(job);
    root_ = rules_.root(*job_.root);
    counts_ = {};
    stopped_ = false;
    history_.start_search();
    MoveList legal;
    job_.root->legal_moves(legal);
    root_moves_ = {};
    rules_.list_moves(root_, root_moves_);
    if (job_.guide) job_.guide->order({}, root_moves_);
    std::ranges::stable_sort(legal, std::greater(),
                             [&](Move move) { return root_entry(move).order; });
    return legal;
  }

  std::optional<int> search_move(Move move, int index, int depth, int alpha, int beta,
                                 MoveList& line) final {
    const int score =
        search_root_move({depth, alpha, beta, 0, false, true}, root_entry(move), index);
    if (stopped_) return std::nullopt;
    if (score > alpha && score < beta) line = lines_[1];
    return score;
  }

  Counts counts() const final { return counts_; }

 protected:
  using Node = Rules::Node;
  using Entry = MovePicker::Entry;

  // The table counts a win's distance from the entry's position, and the search counts it from the
  // root.
  static int nearer(int score, int plies) {
    return is_decided(score) ? score + (score > 0 ? plies : -plies) : score;
  }

  std::span<const Move> path_to(int ply) const { return std::span(path_).first(ply); }
  bool guide_evaluates() const { return job_.guide && job_.guide->evaluates(); }
  int evaluate(const Node& node, int ply) {
    if constexpr (SparseRules<Rules>) {
      if (job_.nnue) return ask_nnue(node, ply);
    }
    return guide_evaluates() ? job_.guide->evaluate(path_to(ply)) : rules_.evaluate(node);
  }

  // A baseline is already refined.
  int ask_nnue(const Node& node, int ply) {
    const bool corrects = job_.nnue->has_baseline();
    const float baseline = corrects ? logit_of_score(rules_.evaluate(node)) : 0;
    const int score = score_of_logit(job_.nnue->evaluate(rules_.features(node), ply, baseline));
    return corrects ? score : rules_.refine(node, score);
  }

  // Counts the node, and gives its score if it needs no search.
  std::optional<int> enter(const Node& node, int ply, bool repeats = false) {
    ++counts_.nodes;
    const bool asks =
        counts_.nodes >= job_.node_limit || counts_.nodes % (guide_evaluates() ? 4 : 512) == 0;
    if (asks && job_.should_stop(counts_.nodes)) stopped_ = true;
    lines_[ply].clear();
    if (stopped_ || repeats) return 0;
    if (const std::optional<int> known = rules_.result(node)) return nearer(*known, -ply);
    if (ply == kDeepestPly) return evaluate(node, ply);
    return std::nullopt;
  }

  std::optional<TableEntry> recall(const Node& node, int ply) {
    std::optional<TableEntry> found = job_.table->find(node.key);
    if (found) found->score = static_cast<std::int16_t>(nearer(found->score, -ply));
    counts_.table_hits += found.has_value();
    return found;
  }

  // Mate distance pruning, and the table's cutoff.
  static std::optional<int> known_bound(const Frame& frame,
                                        const std::optional<TableEntry>& found) {
    if (kWin - frame.ply <= frame.alpha) return frame.alpha;
    if (frame.ply - kWin >= frame.beta) return frame.beta;
    if (!found || frame.principal || int{found->depth} < frame.depth) return std::nullopt;
    return found->settles(frame.alpha, frame.beta) ? std::optional<int>(found->score)
                                                   : std::nullopt;
  }

  int remember(const Node& node, const Frame& frame) {
    if (stopped_) return 0;
    Bound bound = frame.best_move == kNoMove ? Bound::kUpper : Bound::kExact;
    if (frame.best >= frame.beta) bound = Bound::kLower;
    job_.table->store(
        node.key, finding_of(frame.best_move, nearer(frame.best, frame.ply), frame.plain_evaluation,
                             frame.depth, bound, frame.was_principal));
    return frame.best;
  }

  // Returns whether the move refutes the opponent's.
  bool note_score(Frame& frame, Move move, int score) {
    frame.best = std::max(frame.best, score);
    if (score <= frame.alpha) return false;
    frame.alpha = score;
    frame.best_move = move;
    if (frame.principal) {
      lines_[frame.ply].assign(1, move);
      lines_[frame.ply].insert(lines_[frame.ply].end(), lines_[frame.ply + 1].begin(),
                               lines_[frame.ply + 1].end());
    }
    return score >= frame.beta;
  }

  NetworkAdvice* guide_for(const Frame& frame) const {
    return frame.ply < kGuidedPlies && frame.depth >= kLeastGuidedDepth ? job_.guide : nullptr;
  }

  void follow(const Entry& entry, int ply) {
    path_[ply] = entry.move;
    history_.follow(ply, entry.history_key);
  }

  Node child_after(const Node& node, Move move) const {
    const Node child = rules_.after(node, move);
    job_.table->prefetch(child.key);
    return child;
  }

  Rules rules_;
  Job job_{};
  Node root_{};
  Counts counts_;
  bool stopped_ = false;
  MoveHistory history_;

 private:
  static constexpr int kGuidedPlies = 2;
  static constexpr int kLeastGuidedDepth = 7;  // A shallower search costs less than the network.

  virtual int search_root_move(Frame frame, const Entry& entry, int index) = 0;

  // The rules may leave out a move that loses at once.
  Entry root_entry(Move move) {
    const Entry* listed = std::ranges::find(root_moves_, move, &Entry::move);
    return listed == root_moves_.end() ? MovePicker::entry_of(move, INT32_MIN, 0, 0) : *listed;
  }

  MovePicker root_moves_;
  std::array<Move, kDeepestPly + 1> path_{};
  std::array<MoveList, kDeepestPly + 2> lines_;
};

}  // namespace ludus::alphabeta
