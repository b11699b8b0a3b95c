#pragma once

#include "cli/protocols/engine_options.h"
#include "core/game/catalog.h"

namespace ludus::cli::analysis {

// Answers the queries on standard input, several at once, until it ends and all are answered.
// Throws InputError if the player cannot be made.
void serve(const Catalog& catalog, const EngineOptions& options);

}  // namespace ludus::cli::analysis
