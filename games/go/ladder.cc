#include "games/go/ladder.h"

#include <algorithm>

namespace ludus::go {
namespace {

class Reader {
 public:
  Reader(const Board& board, Point prey) : prey_(prey), defender_(side_of(board.at(prey))) {}

  bool caught(const Board& board) {
    const auto escapes = [&](Point move) { return escapes_by(board, move); };
    return std::ranges::none_of(counter_captures(board), escapes) &&
           !escapes(board.liberties(prey_, 1)[0]);
  }

  bool catches_by(Board board, Point move) {
    if (board.is_suicide(move, other(defender_))) return false;
    board.place(move, other(defender_));
    return board.liberties(prey_, 2).size() == 1 && caught(board);
  }

 private:
  bool escapes_by(Board board, Point move) {
    if (--budget_ < 0) return true;
    if (board.is_suicide(move, defender_)) return false;
    board.place(move, defender_);
    const Liberties liberties = board.liberties(prey_, 3);
    if (liberties.size() != 2) return liberties.size() > 2;
    return !catches_by(board, liberties[0]) && !catches_by(board, liberties[1]);
  }

  // The moves that capture an attacker which touches the prey.
  Liberties counter_captures(const Board& board) const {
    Liberties moves;
    for (const Point stone : board.chain(prey_)) {
      for (const Point next : neighbours(stone)) {
        if (board.at(next) != stone_of(other(defender_)) || moves.size() == 4) continue;
        const Liberties last = board.liberties(next, 2);
        if (last.size() == 1 && std::ranges::count(moves, last[0]) == 0) moves.add(last[0]);
      }
    }
    return moves;
  }

  Point prey_;
  Side defender_;
  int budget_ = 120;  // Of defending moves. A ladder across the largest board takes about 70.
};

}  // namespace

bool caught_in_ladder(const Board& board, Point prey) { return Reader(board, prey).caught(board); }

bool starts_ladder(const Board& board, Point prey, Point atari) {
  return Reader(board, prey).catches_by(board, atari);
}

}  // namespace ludus::go
