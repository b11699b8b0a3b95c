#pragma once

#include "games/chess/pgn_syntax.h"

namespace ludus::chess::pgn {

// Turns a written game into a record, or says why it cannot.
void interpret(const WrittenGame& game, FoundGame& found);

// The letters and digits of a name, in lower case.
std::string squeezed(std::string_view name);

}  // namespace ludus::chess::pgn
