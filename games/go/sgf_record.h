#pragma once

#include "core/game/catalog.h"
#include "core/records/editing.h"

namespace ludus::go {

// The first game of an SGF text in UTF-8. Null if it is not Go. Throws InputError.
std::unique_ptr<WrittenRecord> open_sgf(std::string_view text, const Catalog& catalog);

// A node such as ";B[dd]".
std::string sgf_node(Side side, Move move, const Grid& grid);

}  // namespace ludus::go
