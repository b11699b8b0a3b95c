#include "core/search/alphabeta/move_history.h"

namespace ludus::alphabeta {
namespace {

constexpr int kLargestScore = 16'384;
constexpr int kKiller = 4 * kLargestScore;

void nudge(std::int16_t& score, int change) { add_with_gravity<kLargestScore>(score, change); }

}  // namespace

void MoveHistory::start_search() {
  killers_.fill({kNoMove, kNoMove});
  for (auto& side : anywhere_) {
    for (std::int16_t& score : side) score /= 2;
  }
}

void MoveHistory::order(MovePicker& moves, int ply) const {
  for (Entry& entry : moves) {
    // A tactic's order must not fall among those of the quiet moves.
    entry.order += entry.quiet ? score_of(entry, ply) + kKiller * is_killer(entry.move, ply)
                               : (score_of(entry, ply) + kLargestScore) / 2;
  }
}

void MoveHistory::reward(std::span<const Entry> tried, int depth, int ply) {
  const Entry& best = tried.back();
  if (best.quiet && killers_[ply][0] != best.move) killers_[ply] = {best.move, killers_[ply][0]};
  for (const Entry& entry : tried) {
    if (best.quiet || !entry.quiet)
      adjust(entry, &entry == &best ? bonus_at(depth) : -bonus_at(depth), ply);
  }
}

void MoveHistory::adjust(const Entry& entry, int change, int ply) {
  if (!entry.quiet) {
    nudge(captures_[entry.history_key][entry.circumstance], change);
    return;
  }
  adjust_anywhere(entry, change, ply);
  nudge(after_[gists_[ply]][entry.history_key], change / 2);
  nudge(after_[gists_[ply + 2]][entry.history_key], change);
  nudge(after_[gists_[ply + 3]][entry.history_key], change);
}

void MoveHistory::adjust_anywhere(const Entry& quiet, int change, int ply) {
  nudge(anywhere_[ply % 2][slot(quiet)], change);
}

}  // namespace ludus::alphabeta
