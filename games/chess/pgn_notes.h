#pragma once

#include "core/records/annotation.h"
#include "games/chess/pgn_tree.h"

namespace ludus::chess::pgn {

// Adds each move's [%eval], and for a bad move a glyph, a comment and the better line, as Lichess
// does. There must be a note for each move of the record.
void insert_notes(const WrittenTree& written, const Record& record,
                  const std::vector<MoveNote>& notes, TextEdits& edits);

}  // namespace ludus::chess::pgn
