#pragma once

#include "core/search/alphabeta/scores.h"
#include "games/chess/board.h"

// The legal moves of a board.
namespace ludus::chess {

// A promotion to a queen comes before the other three.
void list_moves(const Board& board, MoveList& moves);
// Captures go by their victim, then by the cheapest attacker. Those that lose material come last.
void list_ordered_moves(const Board& board, alphabeta::MovePicker& moves);
// Only the captures and promotions to a queen that lose none.
void list_good_captures(const Board& board, alphabeta::MovePicker& moves);
int count_moves(const Board& board);
std::uint64_t perft(const Board& board, int depth);

}  // namespace ludus::chess
