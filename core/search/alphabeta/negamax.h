#pragma once

#include "core/inference/nnue/network.h"
#include "core/search/alphabeta/selectivity.h"
#include "core/search/alphabeta/worker.h"

namespace ludus::alphabeta {

// What a game gives the search. Scores are for the side to move, and turns alternate.
template <typename Rules>
concept SearchRules = requires(const Rules rules, const Rules::Node node, const State& state,
                               MovePicker moves, Move move) {
  { node.key } -> std::convertible_to<std::uint64_t>;
  { rules.root(state) } -> std::same_as<typename Rules::Node>;
  { rules.after(node, move) } -> std::same_as<typename Rules::Node>;
  // A score that is known without searching.
  { rules.result(node) } -> std::same_as<std::optional<int>>;
  rules.list_moves(node, moves);
  { rules.score_without_moves(node) } -> std::same_as<int>;
  { rules.evaluate(node) } -> std::same_as<int>;
};

// A game with checks, captures and repetitions also gets quiescence search and forward pruning.
template <typename Rules>
concept TacticalRules = requires(const Rules rules, const Rules::Node node, const State& state,
                                 MovePicker moves, Move move) {
  { node.in_check } -> std::convertible_to<bool>;
  { rules.reversible_plies(node) } -> std::same_as<int>;
  { rules.earlier_keys(state) } -> std::same_as<std::vector<std::uint64_t>>;
  { rules.structures(node) } -> std::same_as<Structures>;
  { rules.known_scores(node) } -> std::same_as<KnownScores>;
  rules.list_captures(node, moves);
  // What a move wins at most, and after the best replies on its square.
  { rules.best_gain(node, move) } -> std::same_as<int>;
  { rules.exchange(node, move) } -> std::same_as<int>;
  // Whether the piece that moves gives check itself.
  { rules.attacks_king(node, move) } -> std::same_as<bool>;
  // Nothing in positions that may be zugzwang.
  { rules.after_null_move(node) } -> std::same_as<std::optional<typename Rules::Node>>;
};

// A game with a SparseEncoding can be evaluated by an NNUE.
template <typename Rules>
concept SparseRules = requires(const Rules rules, const Rules::Node node, int score) {
  { rules.features(node) } -> std::same_as<SparseFeatures>;
  // Corrects the network's score by what it cannot see.
  { rules.refine(node, score) } -> std::same_as<int>;
};

// Principal variation search below the root.
template <SearchRules Rules>
class Negamax final : public Worker {
 public:
  explicit Negamax(Rules rules) : rules_(std::move(rules)) {}

  MoveList start(Job job) override {
    job_ = std::move(job);
    root_ = rules_.root(*job_.root);
    counts_ = {};
    stopped_ = false;
    history_.start_search();
    MoveList legal;
    job_.root->legal_moves(legal);
    if constexpr (kTactical) {
      keys_ = rules_.earlier_keys(*job_.root);
      root_index_ = static_cast<int>(keys_.size()) - 1;
      keys_.resize(keys_.size() + kDeepestPly + 1);
    }
    root_moves_ = {};
    rules_.list_moves(root_, root_moves_);
    if (job_.guide) job_.guide->order({}, root_moves_);
    std::ranges::stable_sort(legal, std::greater(),
                             [&](Move move) { return root_entry(move).order; });
    return legal;
  }

  KnownScores known_scores() const override {
    if constexpr (kTactical) return rules_.known_scores(root_);
    return {};
  }

  std::optional<int> search_move(Move move, int index, int depth, int alpha, int beta,
                                 MoveList& line) override {
    const Frame frame{depth, alpha, beta, 0, false, true, true};
    root_depth_ = depth;
    const int score = search_child(rules_.after(root_, move), frame, root_entry(move), index);
    if (stopped_) return std::nullopt;
    if (score > alpha && score < beta) line = lines_[1];
    return score;
  }

  Counts counts() const override { return counts_; }

 private:
  using Node = Rules::Node;
  using Entry = MovePicker::Entry;
  static constexpr bool kTactical = TacticalRules<Rules>;
  static constexpr int kGuidedPlies = 2;
  static constexpr int kLeastGuidedDepth = 7;  // A shallower search costs less than the network.

  // The rules may leave out a move that loses at once.
  Entry root_entry(Move move) {
    const Entry* listed = std::ranges::find(root_moves_, move, &Entry::move);
    return listed == root_moves_.end() ? Entry{move, 0, false, INT32_MIN} : *listed;
  }

  // The table counts a win's distance from the entry's position, and the search counts it from the
  // root.
  static int nearer(int score, int plies) {
    return is_decided(score) ? score + (score > 0 ? plies : -plies) : score;
  }

  bool guide_evaluates() const { return job_.guide && job_.guide->evaluates(); }
  int evaluate(const Node& node, int ply) {
    if constexpr (SparseRules<Rules>) {
      if (job_.nnue) return ask_nnue(node, ply);
    }
    return guide_evaluates() ? job_.guide->evaluate({path_.data(), static_cast<std::size_t>(ply)})
                             : rules_.evaluate(node);
  }

  // A baseline is already refined.
  int ask_nnue(const Node& node, int ply) {
    const bool corrects = job_.nnue->has_baseline();
    const float baseline = corrects ? logit_of_score(rules_.evaluate(node)) : 0;
    const int score = score_of_logit(job_.nnue->evaluate(rules_.features(node), ply, baseline));
    return corrects ? score : rules_.refine(node, score);
  }

  // Counts the node, and gives its score if it needs no search.
  std::optional<int> enter(const Node& node, int ply) {
    ++counts_.nodes;
    if (counts_.nodes % (guide_evaluates() ? 4 : 512) == 0 && job_.should_stop(counts_.nodes))
      stopped_ = true;
    lines_[ply].clear();
    if (stopped_) return 0;
    if constexpr (kTactical) {
      keys_[root_index_ + ply] = node.key;
      const int oldest = std::max(0, root_index_ + ply - rules_.reversible_plies(node));
      for (int i = root_index_ + ply - 4; i >= oldest; i -= 2) {
        if (keys_[i] == node.key) return 0;
      }
    }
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

  int remember(const Node& node, const Frame& frame) {
    if (stopped_) return 0;
    Bound bound = frame.best_move == kNoMove ? Bound::kUpper : Bound::kExact;
    if (frame.best >= frame.beta) bound = Bound::kLower;
    job_.table->store(node.key, finding_of(frame.best_move, nearer(frame.best, frame.ply),
                                           frame.plain_evaluation, frame.depth, bound));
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

  int search(const Node& node, int depth, int alpha, int beta, int ply, bool expects_cutoff) {
    if constexpr (kTactical) {
      depth = std::max(depth, 0) + node.in_check;
      if (depth == 0) return quiesce(node, alpha, beta, ply);
    }
    if (const std::optional<int> known = enter(node, ply)) return *known;
    if (depth <= 0) return evaluate(node, ply);
    Frame frame{depth, alpha, beta, ply, expects_cutoff};
    if (kWin - ply <= alpha || ply - kWin >= beta) return kWin - ply <= alpha ? alpha : beta;
    const std::optional<TableEntry> found = recall(node, ply);
    if (found && !frame.principal && int{found->depth} >= depth && found->settles(alpha, beta))
      return found->score;
    if constexpr (kTactical) {
      if (const std::optional<int> score = prune_node(node, frame, found)) return *score;
      if (const std::optional<int> score = try_singular(node, frame, found)) return *score;
    }
    search_moves(node, frame, found ? found->move : kNoMove);
    if constexpr (kTactical) learn_correction(node, frame);
    return remember(node, frame);
  }

  void search_moves(const Node& node, Frame& frame, Move remembered) {
    MovePicker moves;
    rules_.list_moves(node, moves);
    if (moves.size() == 0) frame.best = nearer(rules_.score_without_moves(node), -frame.ply);
    if (job_.guide && frame.ply < kGuidedPlies && frame.depth >= kLeastGuidedDepth)
      job_.guide->order({path_.data(), static_cast<std::size_t>(frame.ply)}, moves);
    history_.order(moves, remembered, frame.ply);
    for (int index = 0; index < moves.size() && !stopped_; ++index) {
      if constexpr (kTactical) {
        if (!node.in_check && index == late_move_count(frame)) moves.drop_quiet_from(index);
      }
      if (index == moves.size()) break;
      const Entry& entry = moves.pick(index);
      if (entry.move == frame.excluded) continue;
      if constexpr (kTactical) {
        if (is_hopeless(node, frame, entry, index)) continue;
      }
      const Node child = rules_.after(node, entry.move);
      job_.table->prefetch(child.key);
      if (!note_score(frame, entry.move, search_child(child, frame, entry, index))) continue;
      if (entry.quiet)
        history_.reward({moves.begin(), moves.begin() + index + 1}, frame.depth, frame.ply);
      break;
    }
  }

  // Later moves get a null window first, and a full one if they pass it.
  int search_child(const Node& child, const Frame& frame, const Entry& entry, int index) {
    const auto below = [&](int depth, int beta) {
      const bool expects_cutoff = beta - frame.alpha == 1 && (index > 0 || !frame.expects_cutoff);
      return -search(child, depth, -beta, -frame.alpha, frame.ply + 1, expects_cutoff);
    };
    path_[frame.ply] = entry.move;
    history_.follow(frame.ply, entry.history_key);
    int depth = frame.depth - 1;
    if (index == 0) return below(depth + frame.first_extension, frame.beta);
    if constexpr (kTactical) {
      if (const int less = reduction(frame, entry, index, child.in_check); less > 0) {
        const int score = below(depth - less, frame.alpha + 1);
        if (score <= frame.alpha) return score;
        depth += frame.ply > 0 && score > frame.best + 60;
      }
    }
    const int score = below(depth, frame.alpha + 1);
    return score > frame.alpha && score < frame.beta ? below(depth, frame.beta) : score;
  }

  // Gives the evaluation, or the table's score where that is known to be nearer the truth.
  int assess(const Node& node, Frame& frame, const std::optional<TableEntry>& found) {
    if (node.in_check) return 0;
    frame.plain_evaluation = found ? found->evaluation : evaluate(node, frame.ply);
    frame.evaluation = frame.plain_evaluation + corrections_.of(rules_.structures(node));
    return found && found->settles(frame.evaluation, frame.evaluation) ? found->score
                                                                       : frame.evaluation;
  }

  void learn_correction(const Node& node, const Frame& frame) {
    const bool moved = frame.best_move != kNoMove;
    if (stopped_ || node.in_check || is_decided(frame.best)) return;
    if (moved && rules_.best_gain(node, frame.best_move) > 0) return;
    if (frame.best < frame.evaluation ? frame.best < frame.beta : moved)
      corrections_.learn(rules_.structures(node), frame.best - frame.evaluation, frame.depth);
  }

  // Reverse futility pruning and null-move pruning: a node is not searched if its evaluation is far
  // above beta, or stays above beta after a pass.
  std::optional<int> prune_node(const Node& node, Frame& frame,
                                const std::optional<TableEntry>& found) {
    const int ply = frame.ply;
    const int standing = assess(node, frame, found);
    evaluations_[ply] = node.in_check ? -kInfinite : frame.evaluation;
    frame.improving = !node.in_check && (ply < 3 || frame.evaluation > evaluations_[ply - 2]);
    const bool remembered = found && found->move != kNoMove;
    if (frame.depth >= 4 && !remembered && (frame.principal || frame.expects_cutoff)) --frame.depth;
    frame.tactic_leads = remembered && rules_.best_gain(node, found->move) > 0;
    if (frame.principal || node.in_check || is_decided(frame.beta)) return std::nullopt;
    if (stands_far_above(frame, standing))
      return is_decided(standing) ? standing : (standing + frame.beta) / 2;
    if (stands_far_below(frame, standing)) {
      if (const int score = quiesce(node, frame.alpha, frame.beta, ply); score <= frame.alpha)
        return score;
    }
    if (frame.depth < 3 || standing < frame.beta || path_[ply - 1] == kNoMove || guide_evaluates())
      return std::nullopt;
    const std::optional<Node> passed = rules_.after_null_move(node);
    if (!passed) return std::nullopt;
    path_[ply] = kNoMove;
    history_.follow(ply, 0);
    const int depth = frame.depth - 1 - null_move_reduction(frame, standing);
    const int score =
        -search(*passed, depth, -frame.beta, 1 - frame.beta, ply + 1, !frame.expects_cutoff);
    if (score < frame.beta) return std::nullopt;
    return is_decided(score) ? frame.beta : score;
  }

  // Singular extension: the table's move is searched a ply deeper if no other move comes near its
  // score. If another move also passes beta, the node is cut off (multi-cut). If only the table's
  // move passes beta, it is searched a ply less.
  std::optional<int> try_singular(const Node& node, Frame& frame,
                                  const std::optional<TableEntry>& found) {
    if (frame.depth < 6 || !found || found->move == kNoMove || found->bound == Bound::kUpper ||
        found->depth < frame.depth - 3 || is_decided(found->score) || frame.ply >= 2 * root_depth_)
      return std::nullopt;
    const int bar = found->score - 2 * frame.depth;
    Frame others{(frame.depth - 1) / 2, bar - 1, bar, frame.ply, frame.expects_cutoff};
    others.improving = frame.improving;
    others.evaluation = frame.evaluation;
    others.excluded = found->move;
    search_moves(node, others, found->move);
    if (others.best >= bar && bar >= frame.beta) return bar;
    if (others.best >= bar && found->score >= frame.beta) frame.first_extension = -1;
    if (others.best < bar && !node.in_check)
      frame.first_extension =
          1 + (!frame.principal && others.best < bar - 30 && frame.ply < root_depth_);
    return std::nullopt;
  }

  // Futile moves and losing exchanges near the horizon.
  bool is_hopeless(const Node& node, const Frame& frame, const Entry& entry, int index) const {
    if (node.in_check || is_decided(frame.best) || entry.order >= kGoodTactic) return false;
    const int depth = likely_depth(frame, entry, index);
    if (depth > 7) return false;
    return ((entry.quiet && is_futile(frame, depth, entry.order)) ||
            rules_.exchange(node, entry.move) < worst_exchange(depth, entry.quiet)) &&
           !rules_.attacks_king(node, entry.move);
  }

  int quiesce(const Node& node, int alpha, int beta, int ply) {
    ++counts_.quiescence_nodes;
    if (const std::optional<int> known = enter(node, ply)) return *known;
    Frame frame{0, alpha, beta, ply};
    const std::optional<TableEntry> found = recall(node, ply);
    if (found && !frame.principal && found->settles(alpha, beta)) return found->score;
    const int standing = assess(node, frame, found);
    MovePicker moves;
    if (node.in_check) {
      rules_.list_moves(node, moves);
      if (moves.size() == 0) return nearer(rules_.score_without_moves(node), -ply);
    } else {
      frame.best = is_decided(standing) ? frame.evaluation : standing;
      if (frame.best >= beta) return found ? frame.best : remember(node, frame);
      frame.alpha = std::max(alpha, frame.best);
      rules_.list_captures(node, moves);
    }
    search_captures(node, frame, moves);
    return remember(node, frame);
  }

  void search_captures(const Node& node, Frame& frame, MovePicker& moves) {
    for (int index = 0; index < moves.size() && !stopped_; ++index) {
      const Entry& entry = moves.pick(index);
      // One quiet way out of a check shows that it is no mate.
      if (entry.quiet && index > 1 && !is_decided(frame.best)) break;
      // Delta pruning: even this gain, with a margin, would not be enough.
      if (const int hope = frame.evaluation + rules_.best_gain(node, entry.move) + 200;
          !node.in_check && hope <= frame.alpha) {
        frame.best = std::max(frame.best, hope);
        continue;
      }
      path_[frame.ply] = entry.move;
      const Node child = rules_.after(node, entry.move);
      job_.table->prefetch(child.key);
      if (note_score(frame, entry.move, -quiesce(child, -frame.beta, -frame.alpha, frame.ply + 1)))
        break;
    }
  }

  Rules rules_;
  Job job_{};
  Node root_{};
  Counts counts_;
  bool stopped_ = false;
  MovePicker root_moves_;
  MoveHistory history_;
  Corrections corrections_;
  // The keys of the game's positions so far, then those of the search path.
  std::vector<std::uint64_t> keys_;
  int root_index_ = 0;
  int root_depth_ = 0;
  std::array<Move, kDeepestPly + 1> path_{};
  std::array<int, kDeepestPly + 1> evaluations_{};
  std::array<MoveList, kDeepestPly + 2> lines_;
};

}  // namespace ludus::alphabeta
