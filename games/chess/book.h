#pragma once

#include "core/players/player.h"
#include "core/util/files.h"
#include "games/chess/board.h"

namespace ludus::chess {

std::uint64_t polyglot_key(const Board& board);

// Players that draw a move from a Polyglot book by its weight, and search once out of it. Throws
// InputError.
PlayerFactory with_book(const Path& book, PlayerFactory searchers);

}  // namespace ludus::chess
