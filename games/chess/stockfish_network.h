#pragma once

#include "core/game/value_labeler.h"

namespace ludus::chess {

// Stockfish 15.1 calls this many of its own units a pawn, and gives them even odds of a win.
constexpr float kStockfishUnitsPerLogit = 361;

// Reads what Stockfish 15 writes at the command `export_net FILE`. Throws InputError.
std::unique_ptr<ValueLabeler> read_stockfish_network(std::string_view bytes);

}  // namespace ludus::chess
