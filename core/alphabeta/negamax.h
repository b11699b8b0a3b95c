#pragma once

#include "core/alphabeta/move_history.h"
#include "core/alphabeta/worker.h"

namespace ludus::alphabeta {

// What a game gives the search. Scores are for the side to move, and turns alternate.
template <typename Rules>
concept SearchRules = requires(const Rules rules, const typename Rules::Node node,
                               const State& state, OrderedMoves moves, Move move) {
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
concept TacticalRules = requires(const Rules rules, const typename Rules::Node node,
                                 const State& state, OrderedMoves moves, MoveList list, Move move) {
  { node.in_check } -> std::convertible_to<bool>;
  { rules.reversible_plies(node) } -> std::same_as<int>;
  { rules.earlier_keys(state) } -> std::same_as<std::vector<std::uint64_t>>;
  rules.narrow_root(node, list);
  rules.list_captures(node, moves);
  // What a move wins at most, and after the best replies on its square.
  { rules.best_gain(node, move) } -> std::same_as<int>;
  { rules.exchange(node, move) } -> std::same_as<int>;
  // Nothing where having to move may be a harm.
  { rules.after_null_move(node) } -> std::same_as<std::optional<typename Rules::Node>>;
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
      rules_.narrow_root(root_, legal);
    }
    OrderedMoves moves;
    rules_.list_moves(root_, moves);
    if (job_.guide) job_.guide->order({}, moves);
    std::ranges::stable_sort(legal, std::greater(), [&](Move move) {
      const auto* listed = std::ranges::find(moves, move, &OrderedMoves::Entry::move);
      return listed == moves.end() ? INT32_MIN : listed->order;
    });
    return legal;
  }

  std::optional<int> search_move(Move move, int depth, int alpha, int beta,
                                 MoveList& line) override {
    path_[0] = move;
    const int score = -search(rules_.after(root_, move), depth - 1, -beta, -alpha, 1);
    if (stopped_) return std::nullopt;
    if (score > alpha && score < beta) line = lines_[1];
    return score;
  }

  Counts counts() const override { return counts_; }

 private:
  using Node = typename Rules::Node;
  static constexpr bool kTactical = TacticalRules<Rules>;
  static constexpr int kGuidedPlies = 2;

  // One node while it is being searched.
  struct Frame {
    const Node& node;
    int depth;
    int alpha;
    int beta;
    int ply;
    bool principal = beta - alpha > 1;
    bool improving = false;
    int evaluation = 0;
    int best = -kInfinite;
    Move best_move = kNoMove;
  };

  // The table holds a win's distance from its own position, and the search from the root.
  static int nearer(int score, int plies) {
    return is_decided(score) ? score + (score > 0 ? plies : -plies) : score;
  }

  bool guide_evaluates() const { return job_.guide && job_.guide->evaluates(); }
  int evaluate(const Node& node, int ply) {
    return guide_evaluates() ? job_.guide->evaluate({path_.data(), static_cast<std::size_t>(ply)})
                             : rules_.evaluate(node);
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

  std::optional<Finding> recall(const Node& node, int ply) {
    std::optional<Finding> found = job_.table->find(node.key);
    if (found) found->score = static_cast<std::int16_t>(nearer(found->score, -ply));
    counts_.table_hits += found.has_value();
    return found;
  }

  int remember(const Frame& frame) {
    if (stopped_) return 0;
    Bound bound = frame.best_move == kNoMove ? Bound::kUpper : Bound::kExact;
    if (frame.best >= frame.beta) bound = Bound::kLower;
    job_.table->store(frame.node.key, finding_of(frame.best_move, nearer(frame.best, frame.ply),
                                                 frame.evaluation, frame.depth, bound));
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

  int search(const Node& node, int depth, int alpha, int beta, int ply) {
    if constexpr (kTactical) {
      depth = std::max(depth, 0) + node.in_check;
      if (depth == 0) return quiesce(node, alpha, beta, ply);
    }
    if (const std::optional<int> known = enter(node, ply)) return *known;
    if (depth <= 0) return evaluate(node, ply);
    Frame frame{node, depth, alpha, beta, ply};
    if (kWin - ply <= alpha || ply - kWin >= beta) return kWin - ply <= alpha ? alpha : beta;
    const std::optional<Finding> found = recall(node, ply);
    if (found && !frame.principal && found->depth >= depth && found->settles(alpha, beta))
      return found->score;
    if constexpr (kTactical) {
      if (const std::optional<int> score = prune_node(frame, found)) return *score;
    }
    return search_moves(frame, found ? found->move : kNoMove);
  }

  int search_moves(Frame& frame, Move remembered) {
    OrderedMoves moves;
    rules_.list_moves(frame.node, moves);
    if (moves.size() == 0) return nearer(rules_.score_without_moves(frame.node), -frame.ply);
    if (job_.guide && frame.ply < kGuidedPlies)
      job_.guide->order({path_.data(), static_cast<std::size_t>(frame.ply)}, moves);
    history_.order(moves, remembered, frame.ply, path_[frame.ply - 1]);
    for (int index = 0; index < moves.size() && !stopped_; ++index) {
      if constexpr (kTactical) {
        if (!frame.node.in_check && index == late_move_count(frame)) moves.drop_quiet_from(index);
      }
      if (index == moves.size()) break;
      const OrderedMoves::Entry& entry = moves.pick(index);
      const std::optional<int> score = try_move(frame, entry, index);
      if (!score || !note_score(frame, entry.move, *score)) continue;
      if (entry.quiet)
        history_.reward({moves.begin(), moves.begin() + index + 1}, frame.depth, frame.ply,
                        path_[frame.ply - 1]);
      break;
    }
    return remember(frame);
  }

  // Nothing if the move is pruned. Later moves get a null window first, and a full one if they pass
  // it.
  std::optional<int> try_move(const Frame& frame, const OrderedMoves::Entry& entry, int index) {
    const Node child = rules_.after(frame.node, entry.move);
    job_.table->prefetch(child.key);
    path_[frame.ply] = entry.move;
    const auto below = [&](int depth, int beta) {
      return -search(child, depth, -beta, -frame.alpha, frame.ply + 1);
    };
    if (index == 0) return below(frame.depth - 1, frame.beta);
    if constexpr (kTactical) {
      if (is_hopeless(frame, child, entry)) return std::nullopt;
      if (const int less = reduction(frame, child, entry, index); less > 0) {
        if (const int score = below(frame.depth - 1 - less, frame.alpha + 1); score <= frame.alpha)
          return score;
      }
    }
    const int score = below(frame.depth - 1, frame.alpha + 1);
    return score > frame.alpha && score < frame.beta ? below(frame.depth - 1, frame.beta) : score;
  }

  // A node that stands far above beta, or stays above it after a pass, is not searched.
  std::optional<int> prune_node(Frame& frame, const std::optional<Finding>& found) {
    const int ply = frame.ply;
    frame.evaluation = evaluations_[ply] = found ? found->evaluation : evaluate(frame.node, ply);
    frame.improving = !frame.node.in_check && (ply < 3 || frame.evaluation > evaluations_[ply - 2]);
    if (frame.depth >= 4 && (!found || found->move == kNoMove)) --frame.depth;
    if (frame.principal || frame.node.in_check || is_decided(frame.beta)) return std::nullopt;
    const int standing = found && found->settles(frame.evaluation, frame.evaluation)
                             ? found->score
                             : frame.evaluation;
    if (frame.depth <= 6 && standing - 75 * (frame.depth - frame.improving) - 15 >= frame.beta)
      return standing;
    if (frame.depth < 3 || standing < frame.beta || path_[ply - 1] == kNoMove || guide_evaluates())
      return std::nullopt;
    const std::optional<Node> passed = rules_.after_null_move(frame.node);
    if (!passed) return std::nullopt;
    path_[ply] = kNoMove;
    const int less = 3 + frame.depth / 4 + std::min(2, (standing - frame.beta) / 200);
    const int score =
        -search(*passed, frame.depth - 1 - less, -frame.beta, 1 - frame.beta, ply + 1);
    if (score < frame.beta) return std::nullopt;
    return is_decided(score) ? frame.beta : score;
  }

  // Near the horizon, quiet moves after this many are not tried.
  static int late_move_count(const Frame& frame) {
    if (frame.depth > 7 || frame.principal || is_decided(frame.best)) return INT32_MAX;
    return (5 + frame.depth * frame.depth) * (2 + frame.improving) / 3;
  }

  // Futile moves and losing exchanges near the horizon.
  bool is_hopeless(const Frame& frame, const Node& child, const OrderedMoves::Entry& entry) const {
    const int depth = frame.depth;
    if (depth > 7 || frame.node.in_check || child.in_check || is_decided(frame.best)) return false;
    if (!entry.quiet)
      return entry.order < 0 && rules_.exchange(frame.node, entry.move) < -110 * depth;
    return frame.evaluation + 80 + 100 * depth <= frame.alpha ||
           rules_.exchange(frame.node, entry.move) < -60 * depth;
  }

  int reduction(const Frame& frame, const Node& child, const OrderedMoves::Entry& entry,
                int index) const {
    if (frame.depth < 3 || index < 2 || entry.order >= kGoodTactic) return 0;
    const int less = late_move_reduction(frame.depth, index) - frame.principal + !frame.improving -
                     child.in_check -
                     (entry.quiet ? std::clamp(entry.order / MoveHistory::kStrong, -2, 1) : 1);
    return std::min(less, frame.depth - 2);
  }

  int quiesce(const Node& node, int alpha, int beta, int ply) {
    ++counts_.quiescence_nodes;
    if (const std::optional<int> known = enter(node, ply)) return *known;
    Frame frame{node, 0, alpha, beta, ply};
    const std::optional<Finding> found = recall(node, ply);
    if (found && !frame.principal && found->settles(alpha, beta)) return found->score;
    frame.evaluation = found ? found->evaluation : evaluate(node, ply);
    OrderedMoves moves;
    if (node.in_check) {
      rules_.list_moves(node, moves);
      if (moves.size() == 0) return nearer(rules_.score_without_moves(node), -ply);
    } else {
      if (frame.evaluation >= beta) return frame.evaluation;
      frame.best = frame.evaluation;
      frame.alpha = std::max(alpha, frame.best);
      rules_.list_captures(node, moves);
    }
    for (int index = 0; index < moves.size() && !stopped_; ++index) {
      const Move move = path_[ply] = moves.pick(index).move;
      // Delta pruning: even this gain, with a margin, would not be enough.
      if (const int hope = frame.evaluation + rules_.best_gain(node, move) + 200;
          !node.in_check && hope <= frame.alpha) {
        frame.best = std::max(frame.best, hope);
      } else if (note_score(frame, move,
                            -quiesce(rules_.after(node, move), -beta, -frame.alpha, ply + 1))) {
        break;
      }
    }
    return remember(frame);
  }

  Rules rules_;
  Job job_{};
  Node root_{};
  Counts counts_;
  bool stopped_ = false;
  MoveHistory history_;
  std::vector<std::uint64_t> keys_;  // Of the game so far, then of the path.
  int root_index_ = 0;
  std::array<Move, kDeepestPly + 1> path_{};
  std::array<int, kDeepestPly + 1> evaluations_{};
  std::array<MoveList, kDeepestPly + 2> lines_;
};

}  // namespace ludus::alphabeta
