#pragma once

#include "core/records/format.h"

namespace ludus {

// A game on each line: "[GAME:] [START |] MOVES [RESULT]". It serves every game that has no other
// format, so it goes last in a catalog.
std::shared_ptr<const RecordFormat> make_transcript_format();

// Makes `found` the game of these written moves, or rejects it. A last position that is final
// overrules the record's result.
void read_transcript(const Game& game, std::string_view start,
                     const std::vector<std::string_view>& moves, FoundGame& found);

// Among the games that are written as one word, that in which the most of these moves can be
// played. Null if that is no more than `plies`.
const Game* game_that_plays(std::string_view moves, int plies, const Catalog& catalog);

// "1-0", "0-1", "1/2-1/2" or "*".
std::string_view result_token(v1::Result result);
std::optional<v1::Result> parse_result_token(std::string_view token);

}  // namespace ludus
