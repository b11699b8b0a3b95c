#pragma once

#include "core/search/alphabeta/scores.h"
#include "games/chess/board.h"

// The legal moves of a board.
namespace ludus::chess {

// A promotion to a queen comes before the other three.
void list_moves(const Board& board, MoveList& moves);
// Captures and promotions go by what they gain, then by the cheapest attacker. Underpromotions
// count as bad tactics.
void list_tactics(const Board& board, alphabeta::MovePicker& moves);
void list_quiet(const Board& board, alphabeta::MovePicker& moves);
// A legal move, as one of those two lists it.
alphabeta::MovePicker::Entry listed(const Board& board, Move move);
int count_moves(const Board& board);
std::uint64_t perft(const Board& board, int depth);

}  // namespace ludus::chess
