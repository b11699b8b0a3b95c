#pragma once

#include "core/records/annotation.h"
#include "core/records/sgf_syntax.h"

namespace ludus::go {

// Adds each move's win rate, and for a bad move a mark, a comment and the better line, as Sabaki
// shows them. There must be a note for each move of the record.
void insert_notes(sgf::Properties properties, const sgf::MainLinePlaces& places,
                  const Record& record, const Game& game, const std::vector<MoveNote>& notes,
                  Insertions& insertions);

}  // namespace ludus::go
