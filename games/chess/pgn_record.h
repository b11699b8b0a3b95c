#pragma once

#include "core/game/catalog.h"
#include "core/records/editing.h"

namespace ludus::chess::pgn {

// The first game of a PGN text in UTF-8. Null if it is not chess. Throws InputError.
std::unique_ptr<WrittenRecord> open_game(std::string_view given, const Catalog& catalog);

}  // namespace ludus::chess::pgn
