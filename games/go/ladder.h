#pragma once

#include "games/go/board.h"

namespace ludus::go {

struct Ladders {
  // Stones that cannot get out of atari, or that an atari would put in that state.
  PointSet prey;
  // The ataris that do so to the opponent of the side to move.
  PointSet starts;
};

// Encodings differ in how they read ladders, and a network needs the very way that it was trained
// with.
struct LadderStyle {
  int budget = 120;  // Of defending moves. A ladder across the largest board takes about 70.
  // Whether the defender is taken to win every single ko, and to lose a double ko.
  bool judges_kos = false;
  Point ko = kNowhere;  // The first atari may not be played here.
};

Ladders read_ladders(const Board& board, Side to_move, const LadderStyle& style = {});

}  // namespace ludus::go
