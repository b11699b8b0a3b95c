#pragma once

#include "cli/protocols/engine_options.h"
#include "core/game/catalog.h"
#include "core/game/game.h"

namespace ludus::cli::gtp {

// Offers a player as a GTP engine on standard input and output, until "quit". Throws InputError if
// the player cannot be made.
void serve(const Catalog& catalog, const Game& game, const EngineOptions& options);

}  // namespace ludus::cli::gtp
