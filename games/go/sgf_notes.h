#pragma once

#include "core/records/annotation.h"
#include "core/records/sgf_tree.h"

namespace ludus::go {

// Adds each move's win rate, and for a bad move a mark, a comment and the better line, as Sabaki
// shows them. There must be a note for each move of the record.
void insert_notes(const sgf::WrittenTree& written, const Game& game,
                  const std::vector<MoveNote>& notes, TextEdits& edits);

}  // namespace ludus::go
