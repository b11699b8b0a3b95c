#pragma once

#include "core/search/alphabeta/search_thread.h"
#include "core/search/alphabeta/staged_moves.h"

namespace ludus::alphabeta {

// Principal variation search with pruning, reductions, extensions and a quiescence search.
template <TacticalRules Rules>
class SelectiveSearch final : public SearchThread<Rules> {
  using Base = SearchThread<Rules>;

 public:
  using Base::Base;

  MoveList start(Worker::Job job) override {
    keys_ = rules_.earlier_keys(*job.root);
    root_index_ = static_cast<int>(keys_.size()) - 1;
    keys_.resize(keys_.size() + kDeepestPly + 1);
    return Base::start(std::move(job));
  }

  KnownScores known_scores() const override { return rules_.known_scores(root_); }

 private:
  using Base::child_after, Base::evaluate, Base::guide_evaluates, Base::guide_for,
      Base::known_bound, Base::nearer, Base::note_score, Base::path_to, Base::recall,
      Base::remember;
  using Base::counts_, Base::history_, Base::job_, Base::root_, Base::rules_, Base::stopped_;
  using typename Base::Entry;
  using typename Base::Node;

  // What the nodes below need to know of one on the search path.
  struct Step {
    Entry entry{};                // The move that is being searched.
    int evaluation = -kInfinite;  // It stays so in check, and at the root.
    int reduction = 0;            // Of that move.
    int cutoffs = 0;              // At this ply, since the node two plies above began.
  };

  int search_root_move(Frame frame, const Entry& entry, int index) override {
    frame.improving = true;
    root_depth_ = frame.depth;
    if (index == 0) steps_[1].cutoffs = steps_[2].cutoffs = 0;
    return search_child(root_, frame, attempt_of(entry, index, 0));
  }

  // A position counts as a draw the third time that it stands. The second time is enough if the
  // search has made the first too, because the same moves would bring it back again.
  std::optional<int> enter(const Node& node, int ply) {
    keys_[root_index_ + ply] = node.key;
    const int oldest = std::max(0, root_index_ + ply - rules_.reversible_plies(node));
    int repeats = 0;
    for (int i = root_index_ + ply - 4; i >= oldest; i -= 2) {
      if (keys_[i] == node.key) repeats += i > root_index_ ? 2 : 1;
    }
    return Base::enter(node, ply, repeats >= 2);
  }

  int search(const Node& node, int depth, int alpha, int beta, int ply, bool expects_cutoff) {
    depth = std::max(depth, 0) + node.in_check;
    if (depth == 0) return quiesce(node, alpha, beta, ply);
    if (const std::optional<int> known = enter(node, ply)) return *known;
    Frame frame{depth, alpha, beta, ply, expects_cutoff};
    const std::optional<TableEntry> found = recall(node, ply);
    if (const std::optional<int> bound = known_bound(frame, found)) return *bound;
    const int standing = prepare(node, frame, found);
    if (const std::optional<int> score = prune_node(node, frame, standing, found)) return *score;
    if (const std::optional<int> score = try_singular(node, frame, found)) return *score;
    search_moves(node, frame, found ? found->move : kNoMove);
    learn_from_result(node, frame);
    return remember(node, frame);
  }

  void search_moves(const Node& node, Frame& frame, Move remembered) {
    StagedMoves moves(rules_, node, history_, frame.ply, remembered);
    moves.ask(guide_for(frame), path_to(frame.ply));
    MovePicker tried;
    int index = 0;
    for (std::optional<Entry> entry; !stopped_ && (entry = moves.next()); ++index) {
      if (entry->move == frame.excluded) continue;
      const Attempt attempt = attempt_of(*entry, index, frame.ply);
      if (!node.in_check && !is_decided(frame.best)) {
        if (index + 1 >= late_move_count(frame, root_depth_)) moves.skip_quiet();
        if (!moves.gave_sound_tactic() && is_hopeless(node, frame, attempt)) continue;
      }
      tried.add(*entry);
      if (!note_score(frame, entry->move, search_child(node, frame, attempt))) continue;
      history_.reward(tried, frame.depth, frame.ply);
      ++steps_[frame.ply].cutoffs;
      return;
    }
    if (index == 0) frame.best = nearer(rules_.score_without_moves(node), -frame.ply);
  }

  Attempt attempt_of(const Entry& entry, int index, int ply) const {
    return {entry, index, history_.score_of(entry, ply), history_.is_killer(entry.move, ply)};
  }

  void follow(const Entry& entry, int ply) {
    Base::follow(entry, ply);
    steps_[ply].entry = entry;
  }

  // Later moves get a null window first, and a full one if they pass it.
  int search_child(const Node& node, const Frame& frame, const Attempt& attempt) {
    const Node child = child_after(node, attempt.entry.move);
    const auto below = [&](int depth, int beta, bool expects_cutoff) {
      return -search(child, depth, -beta, -frame.alpha, frame.ply + 1,
                     expects_cutoff && beta - frame.alpha == 1);
    };
    follow(attempt.entry, frame.ply);
    int depth = frame.depth - 1;
    if (attempt.index == 0)
      return below(depth + frame.first_extension, frame.beta, !frame.expects_cutoff);
    int& less = steps_[frame.ply].reduction;
    less = reduction(frame, attempt, child.in_check, steps_[frame.ply + 1].cutoffs > 2);
    if (less > 0) {
      const int score = below(depth - less, frame.alpha + 1, true);
      less = 0;
      if (score <= frame.alpha) return score;
      depth += frame.ply > 0 && score > frame.best + 40 + 2 * depth;
    }
    const int score = below(depth, frame.alpha + 1, !frame.expects_cutoff);
    return score > frame.alpha && score < frame.beta ? below(depth, frame.beta, false) : score;
  }

  // Gives the evaluation, or the table's score where that is known to be nearer the truth.
  int assess(const Node& node, Frame& frame, const std::optional<TableEntry>& found) {
    frame.was_principal |= found && found->principal;
    if (node.in_check) return 0;
    frame.corrections =
        Corrections::slots_of(rules_.structures(node), history_.last_two(frame.ply));
    frame.plain_evaluation = found ? found->evaluation : evaluate(node, frame.ply);
    frame.evaluation = frame.plain_evaluation + corrections_.of(frame.corrections);
    return found && found->settles(frame.evaluation, frame.evaluation) ? found->score
                                                                       : frame.evaluation;
  }

  // Fills in the frame, and returns what `assess` does.
  int prepare(const Node& node, Frame& frame, const std::optional<TableEntry>& found) {
    const int ply = frame.ply;
    const int standing = assess(node, frame, found);
    steps_[ply].evaluation = node.in_check ? -kInfinite : frame.evaluation;
    steps_[ply + 2].cutoffs = 0;
    frame.improving = !node.in_check && (ply < 2 || frame.evaluation > steps_[ply - 2].evaluation);
    if (!node.in_check && steps_[ply - 1].evaluation != -kInfinite) judge_last_move(frame);
    const bool remembered = found && found->move != kNoMove;
    if (frame.depth >= 4 && !remembered && (frame.principal || frame.expects_cutoff)) --frame.depth;
    frame.tactic_leads = remembered && rules_.best_gain(node, found->move) > 0;
    return standing;
  }

  // The evaluations before and after the opponent's move show how good it was, and so whether it
  // was reduced too much or too little.
  void judge_last_move(Frame& frame) {
    const Step& last = steps_[frame.ply - 1];
    const int loss = last.evaluation + frame.evaluation;
    if (last.entry.quiet)
      history_.adjust_anywhere(last.entry, std::clamp(12 * (30 - loss), -900, 900), frame.ply - 1);
    if (last.reduction >= 3 && loss <= 0) ++frame.depth;
    if (last.reduction >= 2 && loss > 100 && frame.depth >= 2) --frame.depth;
  }

  void learn_from_result(const Node& node, const Frame& frame) {
    if (stopped_) return;
    const bool moved = frame.best_move != kNoMove;
    const Entry& last = steps_[frame.ply - 1].entry;
    if (!moved && last.quiet && (frame.principal || frame.expects_cutoff))
      history_.adjust(last, MoveHistory::bonus_at(frame.depth) / 2, frame.ply - 1);
    if (node.in_check || is_decided(frame.best)) return;
    if (moved && rules_.best_gain(node, frame.best_move) > 0) return;
    if (frame.best < frame.evaluation ? frame.best < frame.beta : moved)
      corrections_.learn(frame.corrections, frame.best - frame.evaluation, frame.depth);
  }

  // Reverse futility pruning and razoring: a node is not searched if its evaluation is far from the
  // window.
  std::optional<int> prune_node(const Node& node, const Frame& frame, int standing,
                                const std::optional<TableEntry>& found) {
    if (frame.principal || node.in_check || is_decided(frame.beta)) return std::nullopt;
    if (!found) {
      job_.table->store(node.key, finding_of(kNoMove, 0, frame.plain_evaluation, 0, Bound::kNone));
    }
    if (stands_far_above(frame, standing))
      return is_decided(standing) ? standing : (standing + frame.beta) / 2;
    if (stands_far_below(frame, standing)) {
      if (const int score = quiesce(node, frame.alpha, frame.beta, frame.ply); score <= frame.alpha)
        return score;
    }
    if (const std::optional<int> score = try_null_move(node, frame, standing)) return score;
    return try_probcut(node, frame, found);
  }

  std::optional<int> try_null_move(const Node& node, const Frame& frame, int standing) {
    const int ply = frame.ply;
    if (frame.depth < 3 || standing < frame.beta || steps_[ply - 1].entry.move == kNoMove ||
        guide_evaluates())
      return std::nullopt;
    const std::optional<Node> passed = rules_.after_null_move(node);
    if (!passed) return std::nullopt;
    job_.table->prefetch(passed->key);
    follow({.move = kNoMove}, ply);
    const int depth = frame.depth - 1 - null_move_reduction(frame, standing);
    const int score = -search(*passed, depth, -frame.beta, 1 - frame.beta, ply + 1, false);
    if (score < frame.beta) return std::nullopt;
    return is_decided(score) ? frame.beta : score;
  }

  std::optional<int> try_probcut(const Node& node, const Frame& frame,
                                 const std::optional<TableEntry>& found) {
    const int bar = probable_cutoff(frame);
    if (frame.depth < 5 || (found && found->bound != Bound::kNone && found->score < bar))
      return std::nullopt;
    StagedMoves moves(rules_, node, history_, frame.ply, found ? found->move : kNoMove);
    moves.only_sound_tactics(bar - frame.evaluation);
    while (const std::optional<Entry> entry = moves.next()) {
      const Node child = child_after(node, entry->move);
      follow(*entry, frame.ply);
      if (-quiesce(child, -bar, 1 - bar, frame.ply + 1) < bar) continue;
      const int score =
          -search(child, frame.depth - 4, -bar, 1 - bar, frame.ply + 1, !frame.expects_cutoff);
      if (score < bar || stopped_) continue;
      job_.table->store(node.key,
                        finding_of(entry->move, nearer(score, frame.ply), frame.plain_evaluation,
                                   frame.depth - 3, Bound::kLower, frame.was_principal));
      return is_decided(score) ? score : score - (bar - frame.beta);
    }
    return std::nullopt;
  }

  // Singular extension: the table's move is searched a ply deeper if no other move comes near its
  // score. If another move also passes beta, the node is cut off (multi-cut). If only the table's
  // move passes beta, it is searched less deeply.
  std::optional<int> try_singular(const Node& node, Frame& frame,
                                  const std::optional<TableEntry>& found) {
    if (frame.depth < 6 || !found || found->move == kNoMove || found->bound == Bound::kUpper ||
        found->depth < frame.depth - 3 || is_decided(found->score) || frame.ply >= 2 * root_depth_)
      return std::nullopt;
    const int bar = found->score - frame.depth;
    Frame others{(frame.depth - 1) / 2, bar - 1, bar, frame.ply, frame.expects_cutoff};
    others.improving = frame.improving;
    others.evaluation = frame.evaluation;
    others.excluded = found->move;
    search_moves(node, others, found->move);
    if (others.best >= bar && bar >= frame.beta) return bar;
    if (others.best >= bar && (found->score >= frame.beta || frame.expects_cutoff))
      frame.first_extension = frame.principal ? -1 : -2;
    if (others.best < bar && !node.in_check)
      frame.first_extension =
          1 + (!frame.principal && others.best < bar - 15 && frame.ply < root_depth_);
    return std::nullopt;
  }

  // Futile moves and losing exchanges near the horizon.
  bool is_hopeless(const Node& node, const Frame& frame, const Attempt& attempt) const {
    const Entry& entry = attempt.entry;
    const int depth = likely_depth(frame, attempt);
    return ((entry.quiet && is_futile(frame, depth, attempt.history)) ||
            !rules_.gains(node, entry.move, worst_exchange(depth, entry.quiet))) &&
           !rules_.attacks_king(node, entry.move);
  }

  int quiesce(const Node& node, int alpha, int beta, int ply) {
    ++counts_.quiescence_nodes;
    if (const std::optional<int> known = enter(node, ply)) return *known;
    Frame frame{0, alpha, beta, ply};
    const std::optional<TableEntry> found = recall(node, ply);
    if (found && !frame.principal && found->settles(alpha, beta)) return found->score;
    const int standing = assess(node, frame, found);
    if (!node.in_check) {
      frame.best = is_decided(standing) ? frame.evaluation : standing;
      if (frame.best >= beta) return found ? frame.best : remember(node, frame);
      frame.alpha = std::max(alpha, frame.best);
    }
    search_captures(node, frame, found ? found->move : kNoMove);
    if (frame.best == -kInfinite) return nearer(rules_.score_without_moves(node), -ply);
    return remember(node, frame);
  }

  void search_captures(const Node& node, Frame& frame, Move remembered) {
    StagedMoves moves(rules_, node, history_, frame.ply, remembered);
    if (!node.in_check) moves.only_sound_tactics();
    for (std::optional<Entry> entry; !stopped_ && (entry = moves.next());) {
      if (!node.in_check && falls_short(node, frame, entry->move)) continue;
      follow(*entry, frame.ply);
      const Node child = child_after(node, entry->move);
      if (note_score(frame, entry->move, -quiesce(child, -frame.beta, -frame.alpha, frame.ply + 1)))
        break;
      // One way out of a check shows that it is no mate.
      if (!is_decided(frame.best)) moves.skip_quiet();
    }
  }

  // Delta pruning: even what this capture gains, with a margin, would not be enough.
  bool falls_short(const Node& node, Frame& frame, Move move) const {
    const int level = frame.evaluation + 130;
    if (level > frame.alpha) return false;
    const int hope = rules_.gains(node, move, 1) ? level + rules_.best_gain(node, move) : level;
    if (hope > frame.alpha || rules_.attacks_king(node, move)) return false;
    frame.best = std::max(frame.best, hope);
    return true;
  }

  Corrections corrections_;
  // The keys of the game's positions so far, then those of the search path.
  std::vector<std::uint64_t> keys_;
  int root_index_ = 0;
  int root_depth_ = 0;
  std::array<Step, kDeepestPly + 3> steps_{};
};

}  // namespace ludus::alphabeta
