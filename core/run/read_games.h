#pragma once

#include "core/records/format.h"
#include "core/util/files.h"

namespace ludus {

// Reads the games of a run folder, or of anything that holds record files. Throws InputError.
void read_games_or_run(const Path& path, const Catalog& catalog, const GameSink& sink);

}  // namespace ludus
