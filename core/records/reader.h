#pragma once

#include "core/records/format.h"
#include "core/util/files.h"

namespace ludus {

// Reads one file in whichever format it has. Returns false if it has none that the catalog knows.
bool read_games(Input& input, const Catalog& catalog, const GameSink& sink);

// Reads every game under a path, as for_each_file finds them. Files that are no records are passed
// over. Throws InputError if all of them are.
void read_games(const Path& path, const Catalog& catalog, const GameSink& sink);

// The format that the input starts in; null if there is none.
const RecordFormat* format_of(Input& input, const Catalog& catalog);

// The format in which this game is written out.
const RecordFormat& writer_for(const Game& game, const Catalog& catalog);

}  // namespace ludus
