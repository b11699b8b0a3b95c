#pragma once

#include <string>

#include "core/search/alphabeta/scores.h"
#include "games/chess/board.h"

// Syzygy endgame tables, through Fathom. A process has one set of them. Probing is thread-safe.
namespace ludus::chess {

// No search may be running. Throws InputError if the folder holds none.
void open_tablebases(const std::string& folder);

// 1, 0 or -1 for the side to move. Known only just after a capture or a pawn's move.
std::optional<int> probe_result(const Board& board);
// Above any evaluation, and below any mate.
constexpr int kTablebaseWin = 20'000;

// The score of every legal move, or of none. A win scores less the further off its next capture or
// pawn move is, and a win that the fifty-move rule spoils is just above a draw.
alphabeta::KnownScores probe_moves(const Board& board);

}  // namespace ludus::chess
