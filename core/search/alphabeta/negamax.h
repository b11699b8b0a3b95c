#pragma once

#include "core/search/alphabeta/search_thread.h"

namespace ludus::alphabeta {

// Principal variation search that gives every move the full depth.
template <SearchRules Rules>
class Negamax final : public SearchThread<Rules> {
  using Base = SearchThread<Rules>;

 public:
  using Base::Base;

  KnownScores known_scores() const override { return {}; }

 private:
  using Base::history_, Base::rules_;
  using typename Base::Entry;
  using typename Base::Node;

  int search_root_move(Frame frame, const Entry& entry, int index) override {
    return search_child(this->root_, frame, entry, index);
  }

  int search(const Node& node, int depth, int alpha, int beta, int ply) {
    if (const std::optional<int> known = this->enter(node, ply)) return *known;
    if (depth <= 0) return this->evaluate(node, ply);
    Frame frame{depth, alpha, beta, ply};
    const std::optional<TableEntry> found = this->recall(node, ply);
    if (const std::optional<int> bound = Base::known_bound(frame, found)) return *bound;
    search_moves(node, frame, found ? found->move : kNoMove);
    return this->remember(node, frame);
  }

  void search_moves(const Node& node, Frame& frame, Move remembered) {
    MovePicker moves;
    rules_.list_moves(node, moves);
    if (moves.size() == 0) frame.best = Base::nearer(rules_.score_without_moves(node), -frame.ply);
    if (NetworkAdvice* guide = this->guide_for(frame))
      guide->order(this->path_to(frame.ply), moves);
    history_.order(moves, frame.ply);
    if (Entry* first = std::ranges::find(moves, remembered, &Entry::move); first != moves.end())
      first->order = INT32_MAX;
    for (int index = 0; index < moves.size() && !this->stopped_; ++index) {
      const Entry& entry = moves.pick(index);
      if (!this->note_score(frame, entry.move, search_child(node, frame, entry, index))) continue;
      history_.reward({moves.begin(), moves.begin() + index + 1}, frame.depth, frame.ply);
      break;
    }
  }

  // Later moves get a null window first, and a full one if they pass it.
  int search_child(const Node& node, const Frame& frame, const Entry& entry, int index) {
    const Node child = this->child_after(node, entry.move);
    const auto below = [&](int beta) {
      return -search(child, frame.depth - 1, -beta, -frame.alpha, frame.ply + 1);
    };
    this->follow(entry, frame.ply);
    if (index == 0) return below(frame.beta);
    const int score = below(frame.alpha + 1);
    return score > frame.alpha && score < frame.beta ? below(frame.beta) : score;
  }
};

}  // namespace ludus::alphabeta
