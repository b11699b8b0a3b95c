#pragma once

#include "games/chess/board.h"

// The legal moves of a board.
namespace ludus::chess {

// A promotion to a queen comes before the other three.
void list_moves(const Board& board, MoveList& moves);
int count_moves(const Board& board);
std::uint64_t perft(const Board& board, int depth);

}  // namespace ludus::chess
