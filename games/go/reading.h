#pragma once

#include "games/go/life.h"
#include "games/go/survey.h"

namespace ludus::go {

// What both a search's list of moves and a network's inputs need to know about a board.
struct Reading {
  Survey survey;
  Owners settled;  // The pass-alive areas.

  // A search asks twice in a row, so each thread keeps its last answer. The reference is valid
  // until that thread's next call.
  static const Reading& of(const Board& board, Side mover);
};

}  // namespace ludus::go
