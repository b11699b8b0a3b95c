#pragma once

#include "games/chess/pgn_syntax.h"

namespace ludus::chess::pgn {

// Turns a written game into a record, or says why it cannot. Other games than chess borrow PGN and
// its tables, and are known by their moves. `movetext`, if given, is all that stands for the moves.
void interpret(WrittenGame& game, const Catalog& catalog, FoundGame& found,
               std::string_view movetext = {});

// As a FEN; empty for the standard start. Throws InputError.
std::string start_of(const WrittenGame& game);

// Whether the moves, played from the standard start, come through this position.
bool passes_through(const WrittenGame& game, std::string_view fen);

}  // namespace ludus::chess::pgn
