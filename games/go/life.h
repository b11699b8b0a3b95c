#pragma once

#include "games/go/board.h"

namespace ludus::go {

// For each point, the colour that has it; kEmpty where neither does.
using Owners = std::array<Stone, kPoints>;

// What each side would keep even if it only ever passed, with the dead stones inside it: Benson's
// algorithm.
Owners pass_alive_areas(const Board& board);
// The same for one side. Where suicide is allowed, give the enemy's stones as `empty` too, since
// the enemy can empty those points.
template <typename Bits>
Bits pass_alive_area(const Bits& own, const Bits& enemy, const Bits& empty);

// Area scoring: stones, and the empty points that reach only one colour. Stones inside the
// opponent's pass-alive area are dead.
Owners final_areas(const Board& board);

// The chains that share a liberty which neither side dares to fill, and lack two eyes. The board
// must be without its dead stones.
PointSet seki_stones(const Board& board);

// Like final_areas, but the eyes of a seki belong to nobody, as under territory scoring.
Owners areas_outside_seki(const Board& board);

// How many groups Black and White have that are in no seki. A group is a joined part of a side's
// final area.
std::array<int, 2> groups_outside_seki(const Board& board);

// The areas that KataGo shows its networks. They differ from final_areas in which enclosed regions
// count as settled while they still hold the opponent's stones.
Owners katago_areas(const Board& board, bool suicide);
// The same under a tax. A group then keeps only its stones if it touches a neutral point or has a
// chain in atari.
Owners katago_taxed_areas(const Board& board, bool suicide);

}  // namespace ludus::go
