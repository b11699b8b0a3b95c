#pragma once

#include "games/go/board.h"

namespace ludus::go {

// A board that keeps its chains up to date. It is dearer to copy than a Board, and far quicker
// over the hundreds of moves of a playout. Its calls mean the same as Board's.
class ChainBoard {
 public:
  explicit ChainBoard(const Board& board);

  const Board& stones() const { return board_; }
  int place(Point p, Side side);
  bool is_suicide(Point p, Side side) const;
  bool is_self_atari(Point p, Side side) const;

 private:
  // A chain's liberties, each counted once for every stone beside it. They are all one point
  // exactly when their variance is 0.
  struct PseudoLiberties {
    void add(Point p, int times);
    void add(const PseudoLiberties& more);
    bool in_atari() const { return std::int64_t{count} * squares == std::int64_t{sum} * sum; }

    int count, sum, squares;
  };

  const PseudoLiberties& liberties_at(Point p) const { return liberties_[root_[p]]; }
  void add_stone(Point p, Stone stone);
  void join(Point root, Point joining);
  int remove_chain(Point p);

  Board board_;
  // These hold only where there is a stone, and the liberties only at a chain's root.
  std::array<std::int16_t, kPoints> root_;
  std::array<std::int16_t, kPoints> next_;  // The stones of a chain form a ring.
  std::array<PseudoLiberties, kPoints> liberties_;
};

}  // namespace ludus::go
