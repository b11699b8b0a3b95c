#pragma once

#include "games/go/board.h"

namespace ludus::go {

struct Ladders {
  // Stones that cannot get out of atari, or that an atari would put in that state.
  PointSet prey;
  // The ataris that do so to the opponent of the side to move.
  PointSet starts;
};

Ladders read_ladders(const Board& board, Side to_move);

}  // namespace ludus::go
