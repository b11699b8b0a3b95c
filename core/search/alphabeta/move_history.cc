#include "core/search/alphabeta/move_history.h"

namespace ludus::alphabeta {
namespace {

constexpr int kLargestScore = 16'384;
constexpr int kKiller = 4 * kLargestScore;

// History gravity: an update shrinks as the score nears its limit.
void nudge(std::int16_t& score, int change) {
  score = static_cast<std::int16_t>(score + change - score * std::abs(change) / kLargestScore);
}

}  // namespace

void MoveHistory::start_search() {
  killers_.fill({kNoMove, kNoMove});
  for (auto& side : anywhere_) {
    for (std::int16_t& score : side) score /= 2;
  }
}

void MoveHistory::order(MovePicker& moves, Move remembered, int ply) const {
  const auto& after_earlier = after_[gists_[ply]];
  const auto& after_own = after_[gists_[ply + 2]];
  const auto& after_opponent = after_[gists_[ply + 3]];
  for (MovePicker::Entry& entry : moves) {
    if (entry.move == remembered) {
      entry.order = INT32_MAX;
    } else if (entry.quiet) {
      entry.order += anywhere_[ply % 2][slot(entry.move)] + after_own[entry.history_key] +
                     after_opponent[entry.history_key] + after_earlier[entry.history_key] / 2;
      if (entry.move == killers_[ply][0] || entry.move == killers_[ply][1]) entry.order += kKiller;
    }
  }
}

void MoveHistory::reward(std::span<const MovePicker::Entry> tried, int depth, int ply) {
  const Move best = tried.back().move;
  if (killers_[ply][0] != best) killers_[ply] = {best, killers_[ply][0]};
  const int bonus = std::min(200 * depth - 100, 1800);
  for (const MovePicker::Entry& entry : tried) {
    if (!entry.quiet) continue;
    const int change = entry.move == best ? bonus : -bonus;
    nudge(anywhere_[ply % 2][slot(entry.move)], change);
    nudge(after_[gists_[ply]][entry.history_key], change / 2);
    nudge(after_[gists_[ply + 2]][entry.history_key], change);
    nudge(after_[gists_[ply + 3]][entry.history_key], change);
  }
}

}  // namespace ludus::alphabeta
