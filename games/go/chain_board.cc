#include "games/go/chain_board.h"

#include <algorithm>

namespace ludus::go {

void ChainBoard::PseudoLiberties::add(Point p, int times) {
  add({times, times * p, times * p * p});
}

void ChainBoard::PseudoLiberties::add(const PseudoLiberties& more) {
  count += more.count;
  sum += more.sum;
  squares += more.squares;
}

ChainBoard::ChainBoard(const Board& board) : board_(board.size()) {
  for (const Point p : board.points()) {
    if (is_stone(board.at(p))) add_stone(p, board.at(p));
  }
}

void ChainBoard::add_stone(Point p, Stone stone) {
  board_.set(p, stone);
  root_[p] = next_[p] = static_cast<std::int16_t>(p);
  liberties_[p] = {};
  for (const Point next : neighbours(p)) {
    if (board_.at(next) == Stone::kEmpty) liberties_[root_[p]].add(next, 1);
    if (is_stone(board_.at(next))) liberties_[root_[next]].add(p, -1);
    if (board_.at(next) == stone && root_[next] != root_[p]) join(root_[next], root_[p]);
  }
}

void ChainBoard::join(Point root, Point joining) {
  liberties_[root].add(liberties_[joining]);
  for (Point p = joining; root_[p] != root; p = next_[p])
    root_[p] = static_cast<std::int16_t>(root);
  std::swap(next_[root], next_[joining]);
}

int ChainBoard::remove_chain(Point p) {
  int removed = 0;
  for (; is_stone(board_.at(p)); p = next_[p], ++removed) {
    board_.set(p, Stone::kEmpty);
    for (const Point next : neighbours(p)) {
      if (is_stone(board_.at(next))) liberties_[root_[next]].add(p, 1);
    }
  }
  return removed;
}

int ChainBoard::place(Point p, Side side) {
  add_stone(p, stone_of(side));
  int captured = 0;
  for (const Point next : neighbours(p)) {
    if (board_.at(next) == stone_of(other(side)) && liberties_at(next).count == 0)
      captured += remove_chain(next);
  }
  return captured;
}

bool ChainBoard::is_suicide(Point p, Side side) const {
  return board_.count_around(p, Stone::kEmpty) == 0 &&
         std::ranges::none_of(neighbours(p), [&](Point next) {
           return is_stone(board_.at(next)) &&
                  liberties_at(next).in_atari() != (board_.at(next) == stone_of(side));
         });
}

bool ChainBoard::is_self_atari(Point p, Side side) const {
  if (board_.count_around(p, Stone::kEmpty) > 1) return false;
  PseudoLiberties left{};
  Points<4> joined;
  for (const Point next : neighbours(p)) {
    const Stone stone = board_.at(next);
    if (stone == stone_of(other(side)) && liberties_at(next).in_atari()) return false;
    if (stone == Stone::kEmpty) left.add(next, 1);
    if (stone != stone_of(side)) continue;
    left.add(p, -1);
    if (std::ranges::count(joined, root_[next]) > 0) continue;
    joined.add(root_[next]);
    left.add(liberties_at(next));
  }
  return joined.size() > 0 && left.in_atari();
}

}  // namespace ludus::go
