#pragma once

#include <span>

#include "core/search/alphabeta/scores.h"

namespace ludus::alphabeta {

// Which moves have caused cutoffs. For quiet moves there are the killers, the continuation history
// and the main history: at the same ply, after the same recent moves, and anywhere. The others have
// the capture history.
class MoveHistory {
 public:
  using Entry = MovePicker::Entry;

  // A score at which a move is clearly better or worse than most.
  static constexpr int kStrong = 9000;
  static int bonus_at(int depth) { return std::min(200 * depth - 100, 1800); }

  void start_search();
  // Notes the history key of the move that is about to be searched at a ply.
  void follow(int ply, int history_key) { gists_[ply + kLookBack] = history_key; }
  // Identifies the two moves before a ply.
  int last_two(int ply) const { return gists_[ply + 2] * kHistoryKeys + gists_[ply + 3]; }

  int score_of(const Entry& entry, int ply) const {
    const int key = entry.history_key;
    if (!entry.quiet) return captures_[key][entry.circumstance];
    return anywhere_[ply % 2][slot(entry)] + after_[gists_[ply + 3]][key] +
           after_[gists_[ply + 2]][key] + after_[gists_[ply]][key] / 2;
  }
  bool is_killer(Move move, int ply) const {
    return move == killers_[ply][0] || move == killers_[ply][1];
  }
  void order(MovePicker& moves, int ply) const;

  // The last of the moves that were tried has caused a cutoff.
  void reward(std::span<const Entry> tried, int depth, int ply);
  void adjust(const Entry& entry, int change, int ply);
  void adjust_anywhere(const Entry& quiet, int change, int ply);

 private:
  static constexpr int kLookBack = 4;
  static constexpr int kSlots = 4096;
  static int slot(const Entry& entry) {
    return entry.circumstance * kSlots + number_of(entry.move) % kSlots;
  }

  // Odd plies are one side's throughout a search, and mostly in the next too.
  std::array<std::array<std::int16_t, std::size_t{kCircumstances} * kSlots>, 2> anywhere_{};
  std::array<std::array<std::int16_t, kHistoryKeys>, kHistoryKeys> after_{};
  std::array<std::array<std::int16_t, kCircumstances>, kHistoryKeys> captures_{};
  std::array<std::array<Move, 2>, kDeepestPly + 2> killers_{};
  std::array<int, kDeepestPly + kLookBack + 1> gists_{};
};

}  // namespace ludus::alphabeta
