#pragma once

#include <string>

#include "games/chess/board.h"

// Syzygy endgame tables, through Fathom. A process has one set of them. Probing is thread-safe.
namespace ludus::chess {

// No search may be running. Throws InputError if the folder holds none.
void open_tablebases(const std::string& folder);

// 1, 0 or -1 for the side to move. Known only just after a capture or a pawn's move.
std::optional<int> probe_result(const Board& board);
// A move that keeps the result and makes progress.
std::optional<Move> probe_move(const Board& board);

}  // namespace ludus::chess
