#pragma once

#include <span>

#include "core/search/alphabeta/scores.h"

namespace ludus::alphabeta {

// The killer moves, the continuation history and the main history: which quiet moves have caused
// cutoffs at the same ply, after the same recent moves, and anywhere.
class MoveHistory {
 public:
  // An order at which a move is clearly better or worse than most.
  static constexpr int kStrong = 9000;

  void start_search();
  // Notes the history key of the move that is about to be searched at a ply.
  void follow(int ply, int history_key) { gists_[ply + kLookBack] = history_key; }
  void order(MovePicker& moves, Move remembered, int ply) const;
  // The last of the moves that were tried has caused a cutoff.
  void reward(std::span<const MovePicker::Entry> tried, int depth, int ply);

 private:
  static constexpr int kLookBack = 4;
  static constexpr int kSlots = 4096;
  static int slot(Move move) { return number_of(move) % kSlots; }

  // Odd plies are one side's throughout a search, and mostly in the next too.
  std::array<std::array<std::int16_t, kSlots>, 2> anywhere_{};
  std::array<std::array<std::int16_t, kHistoryKeys>, kHistoryKeys> after_{};
  std::array<std::array<Move, 2>, kDeepestPly + 2> killers_{};
  std::array<int, kDeepestPly + kLookBack + 1> gists_{};
};

}  // namespace ludus::alphabeta
