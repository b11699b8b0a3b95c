#include "games/go/board.h"

#include <algorithm>

namespace ludus::go {

Board::Board(int size) : size_(size) {
  stones_.fill(Stone::kBorder);
  for (int row = 0; row < size; ++row) std::fill_n(&stones_[point_at(row, 0)], size, Stone::kEmpty);
}

const Group& Board::points() const {
  static const auto by_size = [] {
    std::array<Group, kLargestSize + 1> all{};
    for (int size = 1; size <= kLargestSize; ++size) {
      for (int cell = 0; cell < size * size; ++cell)
        all[size].add(point_at(cell / size, cell % size));
    }
    return all;
  }();
  return by_size[size_];
}

int Board::remove_if_dead(Point p) {
  if (has_liberty(p)) return 0;
  const Group dead = chain(p);
  for (const Point stone : dead) set(stone, Stone::kEmpty);
  return dead.size();
}

int Board::count(Stone stone) const { return static_cast<int>(std::ranges::count(stones_, stone)); }

bool Board::is_suicide(Point p, Side side) const {
  return count_around(p, Stone::kEmpty) == 0 &&
         std::ranges::none_of(neighbours(p), [&](Point next) {
           // The move is no suicide if it joins a chain with another liberty, or captures.
           return is_stone(at(next)) &&
                  (liberties(next, 2).size() == 2) == (at(next) == stone_of(side));
         });
}

Liberties Board::liberties(Point p, int enough) const {
  Liberties found;
  Group stones;
  PointSet seen;
  stones.add(p);
  seen[p] = true;
  for (int i = 0; i < stones.size(); ++i) {
    for (const Point next : neighbours(stones[i])) {
      if (seen[next]) continue;
      seen[next] = true;
      if (at(next) == at(p)) stones.add(next);
      if (at(next) == Stone::kEmpty) found.add(next);
      if (found.size() == enough) return found;
    }
  }
  return found;
}

bool Board::is_eye(Point p, Side side) const {
  const int borders = count_around(p, Stone::kBorder);
  if (at(p) != Stone::kEmpty || count_around(p, stone_of(side)) + borders < 4) return false;
  const auto enemies = std::ranges::count_if(
      diagonals(p), [&](Point corner) { return at(corner) == stone_of(other(side)); });
  return enemies <= (borders > 0 ? 0 : 1);
}

bool Board::is_self_atari(Point p, Side side) const {
  if (count_around(p, Stone::kEmpty) > 1 || count_around(p, stone_of(side)) == 0) return false;
  Board next = *this;
  return next.place(p, side) == 0 && next.liberties(p, 2).size() == 1;
}

}  // namespace ludus::go
