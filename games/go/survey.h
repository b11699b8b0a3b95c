#pragma once

#include "games/go/bitboard.h"

namespace ludus::go {

// What the chains' liberties say about the points, found in one pass over the chains.
template <typename Bits>
struct Survey {
  explicit Survey(const Stones<Bits>& stones) : Survey(stones, stones.own | stones.enemy) {}
  // It holds only for the chains with a stone among `wanted`, and for points beside no others.
  Survey(const Stones<Bits>& stones, const Bits& wanted) {
    const std::array<Bits, 4> room = stones.empty.beside_at_least();
    for (const Bits& side : {stones.own, stones.enemy}) {
      const Bits alone = side - side.beside();
      for (int i = 0; i < 3; ++i) liberties[i] = liberties[i] | ((alone & room[i]) - room[i + 1]);
      (wanted - alone).for_each_part(side, [&](const Bits& chain) {
        const int count = (chain.beside() & stones.empty).count();
        if (count > 0 && count <= 3) liberties[count - 1] = liberties[count - 1] | chain;
      });
    }
    captures = (stones.enemy & liberties[0]).beside() & stones.empty;
    suicides = stones.empty - room[0] - captures - (stones.own - liberties[0]).beside();
  }

  // As Board::is_self_atari. All chains must have been surveyed.
  Bits self_ataris(const Stones<Bits>& stones) const {
    const Bits roomy =
        stones.empty.beside_at_least()[1] | (stones.own - liberties[0] - liberties[1]).beside();
    Bits found;
    for (Bits left = (stones.empty & stones.own.beside()) - captures - roomy; left;
         left = left - left.first()) {
      const Bits move = left.first();
      if (((move.flood(stones.own | move).beside() & stones.empty) - move).count() == 1)
        found = found | move;
    }
    return found;
  }

  std::array<Bits, 3> liberties;  // The stones whose chains have one, two and three.
  // The empty points at which the mover's stone would capture, and those where it would be suicide.
  Bits captures;
  Bits suicides;
};

}  // namespace ludus::go
