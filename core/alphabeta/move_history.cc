#include "core/alphabeta/move_history.h"

namespace ludus::alphabeta {
namespace {

constexpr int kLargestScore = 16'384;
constexpr int kKiller = 3 * kLargestScore;

}  // namespace

void MoveHistory::start_search() {
  killers_.fill({kNoMove, kNoMove});
  for (auto& side : scores_) {
    for (int& score : side) score /= 2;
  }
}

void MoveHistory::order(OrderedMoves& moves, Move remembered, int ply, Move previous) const {
  const Move reply = replies_[ply % 2][slot(previous)];
  for (OrderedMoves::Entry& entry : moves) {
    if (entry.move == remembered) {
      entry.order = INT32_MAX;
    } else if (entry.quiet) {
      entry.order += scores_[ply % 2][slot(entry.move)];
      if (entry.move == killers_[ply][0] || entry.move == killers_[ply][1] || entry.move == reply)
        entry.order += kKiller;
    }
  }
}

void MoveHistory::reward(std::span<const OrderedMoves::Entry> tried, int depth, int ply,
                         Move previous) {
  const Move best = tried.back().move;
  if (killers_[ply][0] != best) killers_[ply] = {best, killers_[ply][0]};
  replies_[ply % 2][slot(previous)] = best;
  const int bonus = std::min(150 * depth - 60, 1500);
  for (const OrderedMoves::Entry& entry : tried) {
    int& score = scores_[ply % 2][slot(entry.move)];
    if (entry.quiet) score += (entry.move == best ? bonus : -bonus) - score * bonus / kLargestScore;
  }
}

int late_move_reduction(int depth, int index) {
  static const auto logs = [] {
    std::array<float, 64> table{};
    for (int i = 1; i < 64; ++i) table[i] = std::log(static_cast<float>(i));
    return table;
  }();
  return static_cast<int>(0.6F + logs[std::min(depth, 63)] * logs[std::min(index, 63)] / 2.4F);
}

}  // namespace ludus::alphabeta
