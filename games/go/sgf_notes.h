#pragma once

#include "core/records/annotation.h"
#include "core/records/sgf_syntax.h"

namespace ludus::go {

// Adds each move's win rate, and for a bad move a mark, a comment and the better line, as Sabaki
// shows them. There must be a note for each move of the record.
void insert_notes(sgf::Properties properties, const sgf::MainLinePlaces& places,
                  const Record& record, const Game& game, const std::vector<MoveNote>& notes,
                  Edits& edits);

// Makes the game's CA say UTF-8, unless its text reads the same in the charset that it declares.
void declare_utf8(sgf::Properties properties, const sgf::MainLinePlaces& places,
                  std::string_view game_text, Edits& edits);

}  // namespace ludus::go
