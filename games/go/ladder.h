#pragma once

#include "games/go/board.h"

// Reading of ladders. It ignores ko, and takes a chain to escape where the reading grows too wide.
namespace ludus::go {

// Whether the chain at `prey`, which has one liberty, is lost even if it moves first.
bool caught_in_ladder(const Board& board, Point prey);

// Whether playing `atari`, one of the two liberties of the chain at `prey`, catches it.
bool starts_ladder(const Board& board, Point prey, Point atari);

}  // namespace ludus::go
