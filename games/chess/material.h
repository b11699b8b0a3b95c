#pragma once

#include "games/chess/board.h"

// Material in centipawns, for the side to move.
namespace ludus::chess {

int material_lead(const Board& board);

struct Settled {
  int lead;
  std::optional<Move> capture{};  // The first capture, if capturing wins material.
};

// After up to six captures that lose no material. Either side may decline, even in check.
Settled settle_captures(const Board& board);

// Whether the mover is not in check, and has no exchange that wins more than half a pawn.
bool is_quiet(const Board& board);

}  // namespace ludus::chess
