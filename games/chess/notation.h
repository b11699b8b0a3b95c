#pragma once

#include <string>

#include "games/chess/board.h"

namespace ludus::chess {

// Where the piece that moves ends up.
Square destination(const Board& board, Move move);

// "e2e4", "e7e8q". Castling is "e1g1" from the standard squares, and the king taking its rook from
// any others or with `chess960`.
std::string to_uci(const Board& board, Move move, bool chess960 = false);
std::string to_san(const Board& board, Move move);

// Reads SAN, UCI and long notation, with any marks after them. Throws InputError unless exactly one
// legal move fits.
Move parse_move(const Board& board, std::string_view text);

}  // namespace ludus::chess
