#pragma once

#include "core/search/alphabeta/evaluation.h"
#include "games/chess/board.h"

namespace ludus::chess {

// In centipawns, for the side to move.
int evaluate(const Board& board);

const alphabeta::Tunable& tunable_evaluation();

}  // namespace ludus::chess
