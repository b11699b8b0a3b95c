#include "games/go/life.h"

#include <algorithm>
#include <vector>

#include "games/go/bitboard.h"

namespace ludus::go {

// A region is a joined part of what is not the side's own. It is an eye of a chain if each of its
// empty points is a liberty of that chain. Chains with fewer than two are dropped, with the regions
// beside them, until none is left to drop.
template <typename Bits>
Bits pass_alive_area(const Bits& own, const Bits& enemy, const Bits& empty) {
  const Bits rest = enemy | empty;
  Bits regions = rest - (empty - own.grown()).flood(rest);
  for (Bits alive = own; alive && (regions & empty).count() > 1;) {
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

template SmallBits pass_alive_area(const SmallBits&, const SmallBits&, const SmallBits&);
template LargeBits pass_alive_area(const LargeBits&, const LargeBits&, const LargeBits&);

namespace {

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

template <typename Bits>
Owners owners_of(const Bits& black, const Bits& white) {
  Owners owners;
  owners.fill(Stone::kEmpty);
  black.for_each_point([&](Point p) { owners[p] = Stone::kBlack; });
  white.for_each_point([&](Point p) { owners[p] = Stone::kWhite; });
  return owners;
}

// Gives each point outside the two areas to its stone, or to the only colour that it reaches.
// `stones` are as Black sees them.
template <typename Bits>
Owners with_the_rest(const Stones<Bits>& stones, const Bits& black, const Bits& white) {
  const Bits reach_black = (stones.own.beside() & stones.empty).flood(stones.empty);
  const Bits reach_white = (stones.enemy.beside() & stones.empty).flood(stones.empty);
  return owners_of(black | ((stones.own | (reach_black - reach_white)) - white),
                   white | ((stones.enemy | (reach_white - reach_black)) - black));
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

// Calls `use` with each joined part of one side's area, and that side's colour.
void for_each_group(const Board& board, const Owners& areas, const auto& use) {
  Board coloured(board.size());
  for (const Point p : board.points()) coloured.set(p, areas[p]);
  PointSet seen;
  for (const Point p : board.points()) {
    if (seen[p] || !is_stone(areas[p])) continue;
    const Group group = coloured.chain(p);
    for (const Point member : group) seen[member] = true;
    use(group, areas[p]);
  }
}

// A space of three points or more can be made into two eyes.
bool has_two_eyes(const Board& board, const Group& group, Stone colour) {
  int eyes = 0;
  PointSet seen;
  for (const Point p : group) {
    if (seen[p] || board.at(p) == colour) continue;
    const Group space =
        board.flood(p, [&](Stone each) { return each != colour && each != Stone::kBorder; });
    for (const Point member : space) seen[member] = true;
    eyes += space.size() == 1 ? board.is_eye(p, side_of(colour)) : std::min(space.size() - 1, 2);
  }
  return eyes >= 2;
}

PointSet two_eyed_groups(const Board& board, const Owners& areas) {
  PointSet points;
  for_each_group(board, areas, [&](const Group& group, Stone colour) {
    if (!has_two_eyes(board, group, colour)) return;
    for (const Point p : group) points[p] = true;
  });
  return points;
}

PointSet chains_beside(const Board& board, Point p) {
  PointSet stones;
  for (const Point next : neighbours(p)) {
    if (!is_stone(board.at(next))) continue;
    for (const Point stone : board.chain(next)) stones[stone] = true;
  }
  return stones;
}

}  // namespace

Owners pass_alive_areas(const Board& board) {
  return with_stones(board, Side::kFirst, [](const auto& stones) {
    const auto& [black, white, empty] = stones;
    return owners_of(pass_alive_area(black, white, empty), pass_alive_area(white, black, empty));
  });
}

Owners final_areas(const Board& board) {
  return with_stones(board, Side::kFirst, [](const auto& stones) {
    const auto& [black, white, empty] = stones;
    return with_the_rest(stones, pass_alive_area(black, white, empty),
                         pass_alive_area(white, black, empty));
  });
}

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
  std::erase_if(neutral, [&](Point p) {
    return filled.count_around(p, Stone::kBlack) == 0 || filled.count_around(p, Stone::kWhite) == 0;
  });
  if (neutral.empty()) return {};
  // Filling an open area can leave such a liberty beside a group that lives by itself.
  const PointSet alive = two_eyed_groups(board, areas);
  PointSet stones;
  for (const Point p : neutral) {
    if (const PointSet beside = chains_beside(filled, p); (beside & alive).none()) stones |= beside;
  }
  for (const Point p : board.points()) stones[p] = stones[p] && is_stone(board.at(p));
  return stones;
}

std::array<int, 2> groups_outside_seki(const Board& board) {
  const PointSet seki = seki_stones(board);
  std::array<int, 2> groups{};
  for_each_group(board, final_areas(board), [&](const Group& group, Stone colour) {
    groups[index_of(side_of(colour))] +=
        std::ranges::none_of(group, [&](Point p) { return seki[p]; });
  });
  return groups;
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
  return with_stones(board, Side::kFirst, [&](const auto& stones) {
    const auto& [black, white, empty] = stones;
    return with_the_rest(stones, enclosed_area(black, white, empty, suicide),
                         enclosed_area(white, black, empty, suicide));
  });
}

Owners katago_taxed_areas(const Board& board, bool suicide) {
  const Owners areas = katago_areas(board, suicide);
  const auto is_neutral = [&](Point p) {
    return board.at(p) == Stone::kEmpty && areas[p] == Stone::kEmpty;
  };
  Owners kept = areas;
  for_each_group(board, areas, [&](const Group& group, Stone colour) {
    const bool is_unsettled = std::ranges::any_of(group, [&](Point p) {
      return std::ranges::any_of(neighbours(p), is_neutral) ||
             (board.at(p) == colour && board.liberties(p, 2).size() < 2);
    });
    for (const Point p : group) {
      if (is_unsettled && board.at(p) != colour) kept[p] = Stone::kEmpty;
    }
  });
  return kept;
}

}  // namespace ludus::go
