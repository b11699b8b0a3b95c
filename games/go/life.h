#pragma once

#include "games/go/board.h"

namespace ludus::go {

// For each point, the colour that has it; kEmpty where neither does.
using Owners = std::array<Stone, kPoints>;

// What each side would keep even if it only ever passed, with the dead stones inside it: Benson's
// algorithm.
Owners pass_alive_areas(const Board& board);

// Area scoring: stones, and the empty points that reach only one colour. Stones inside the
// opponent's pass-alive area are dead.
Owners final_areas(const Board& board);

}  // namespace ludus::go
