#pragma once

#include <span>

#include "core/alphabeta/scores.h"

namespace ludus::alphabeta {

// Which quiet moves have refuted others: at the same ply, in reply to the same move, and anywhere.
class MoveHistory {
 public:
  // An order at which a move is clearly better or worse than most.
  static constexpr int kStrong = 6000;

  void start_search();
  void order(OrderedMoves& moves, Move remembered, int ply, Move previous) const;
  // The last of the moves that were tried has caused a cutoff.
  void reward(std::span<const OrderedMoves::Entry> tried, int depth, int ply, Move previous);

 private:
  static constexpr int kSlots = 4096;
  static int slot(Move move) { return number_of(move) % kSlots; }

  // Odd plies are one side's throughout a search, and mostly in the next too.
  std::array<std::array<int, kSlots>, 2> scores_{};
  std::array<std::array<Move, kSlots>, 2> replies_{};
  std::array<std::array<Move, 2>, kDeepestPly + 1> killers_{};
};

int late_move_reduction(int depth, int index);

}  // namespace ludus::alphabeta
