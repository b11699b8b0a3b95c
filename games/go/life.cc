#include "games/go/life.h"

#include <algorithm>

#include "games/go/bitboard.h"

namespace ludus::go {
namespace {

// A region is a joined part of what is not the side's own. It is an eye of a chain if each of its
// empty points is a liberty of that chain. Chains with fewer than two are dropped, with the regions
// beside them, until none is left to drop.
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

Stone surrounding_colour(const Board& board, const Group& region) {
  const auto reaches = [&](Stone stone) {
    return std::ranges::any_of(region, [&](Point p) { return board.count_around(p, stone) > 0; });
  };
  const bool black = reaches(Stone::kBlack);
  if (black == reaches(Stone::kWhite)) return Stone::kEmpty;
  return black ? Stone::kBlack : Stone::kWhite;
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

Owners final_areas(const Board& board) {
  Owners owners = pass_alive_areas(board);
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

}  // namespace ludus::go
