#include "games/go/life.h"

#include <algorithm>
#include <vector>

#include "games/go/bitboard.h"

namespace ludus::go {
namespace {

// A region is a joined part of what is not the side's own. It is an eye of a chain if each of its
// empty points is a liberty of that chain. Chains with fewer than two are dropped, with the regions
// beside them, until none is left to drop.
// Where suicide is allowed, pass every point of the regions as `empty`, since the enemy can empty
// them.
template <typename Bits>
Bits pass_alive_area(const Bits& own, const Bits& enemy, const Bits& empty) {
  const Bits rest = enemy | empty;
  Bits regions = rest - (empty - own.grown()).flood(rest);
  for (Bits alive = own; alive;) {
    Bits eyes;
    Bits one_eyed;
    Bits two_eyed;
    empty.for_each_part(regions, [&](const Bits& region) {
      (region & empty).first().grown().for_each_part(alive, [&](const Bits& chain) {
        if ((region & empty) - chain.grown()) return;
        eyes = eyes | region;
        two_eyed = two_eyed | (one_eyed & chain);
        one_eyed = one_eyed | chain;
      });
    });
    if (!(alive - two_eyed)) return alive | eyes;
    regions = regions - ((alive - two_eyed).grown() & regions).flood(regions);
    alive = two_eyed;
  }
  return {};
}

// The chains that are pass-alive, and the regions that only they enclose and that have at most one
// point away from them, or no enemy stone.
template <typename Bits>
Bits enclosed_area(const Bits& own, const Bits& enemy, const Bits& empty, bool suicide) {
  const Bits rest = enemy | empty;
  const Bits alive = pass_alive_area(own, enemy, suicide ? rest : empty) & own;
  Bits area = alive;
  (alive.grown() & rest).for_each_part(rest, [&](const Bits& region) {
    const bool is_safe = (region - own.grown()).count() <= 1 || !(region & enemy);
    if (is_safe && !(region.grown() & (own - alive))) area = area | region;
  });
  return area;
}

Stone surrounding_colour(const Board& board, const Group& region) {
  const auto reaches = [&](Stone stone) {
    return std::ranges::any_of(region, [&](Point p) { return board.count_around(p, stone) > 0; });
  };
  const bool black = reaches(Stone::kBlack);
  if (black == reaches(Stone::kWhite)) return Stone::kEmpty;
  return black ? Stone::kBlack : Stone::kWhite;
}

// Gives each point that has no owner yet to its stone, or to the only colour that it reaches.
Owners with_the_rest(const Board& board, Owners owners) {
  PointSet seen;
  for (const Point p : board.points()) {
    if (owners[p] != Stone::kEmpty || seen[p]) continue;
    const Group group = board.chain(p);
    const Stone owner = is_stone(board.at(p)) ? board.at(p) : surrounding_colour(board, group);
    for (const Point member : group) {
      owners[member] = owner;
      seen[member] = true;
    }
  }
  return owners;
}

// Returns false if either side's stone there would capture or be in atari.
bool fill(Board& board, Point p) {
  for (const Side side : {Side::kFirst, Side::kSecond}) {
    Board next = board;
    if (board.count_around(p, stone_of(side)) == 0 || next.place(p, side) > 0 ||
        next.liberties(p, 2).size() < 2)
      continue;
    board = next;
    return true;
  }
  return false;
}

}  // namespace

Owners pass_alive_areas(const Board& board) {
  Owners owners;
  owners.fill(Stone::kEmpty);
  with_bitboards(board, [&](const auto& black, const auto& white, const auto& empty) {
    pass_alive_area(black, white, empty).for_each_point([&](Point p) {
      owners[p] = Stone::kBlack;
    });
    pass_alive_area(white, black, empty).for_each_point([&](Point p) {
      owners[p] = Stone::kWhite;
    });
  });
  return owners;
}

Owners final_areas(const Board& board) { return with_the_rest(board, pass_alive_areas(board)); }

// People leave neutral points open, so all that can be filled are filled first.
PointSet seki_stones(const Board& board) {
  const Owners areas = final_areas(board);
  std::vector<Point> neutral;
  for (const Point p : board.points()) {
    if (areas[p] == Stone::kEmpty) neutral.push_back(p);
  }
  Board filled = board;
  while (std::erase_if(neutral, [&](Point p) { return fill(filled, p); }) > 0) {
  }
  PointSet stones;
  for (const Point p : neutral) {
    if (filled.count_around(p, Stone::kBlack) == 0 || filled.count_around(p, Stone::kWhite) == 0)
      continue;
    for (const Point next : neighbours(p)) {
      if (!is_stone(filled.at(next))) continue;
      for (const Point stone : filled.chain(next)) stones[stone] = is_stone(board.at(stone));
    }
  }
  return stones;
}

Owners areas_outside_seki(const Board& board) {
  Owners owners = final_areas(board);
  const PointSet seki = seki_stones(board);
  for (const Point p : board.points()) {
    const auto is_in_seki = [&](Point next) { return seki[next]; };
    if (board.at(p) != Stone::kEmpty || owners[p] == Stone::kEmpty ||
        std::ranges::none_of(neighbours(p), is_in_seki))
      continue;
    for (const Point member : board.chain(p)) owners[member] = Stone::kEmpty;
  }
  return owners;
}

Owners katago_areas(const Board& board, bool suicide) {
  Owners owners;
  owners.fill(Stone::kEmpty);
  with_bitboards(board, [&](const auto& black, const auto& white, const auto& empty) {
    enclosed_area(black, white, empty, suicide).for_each_point([&](Point p) {
      owners[p] = Stone::kBlack;
    });
    enclosed_area(white, black, empty, suicide).for_each_point([&](Point p) {
      owners[p] = Stone::kWhite;
    });
  });
  return with_the_rest(board, owners);
}

}  // namespace ludus::go
