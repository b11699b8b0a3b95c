#pragma once

#include "core/players/player_spec.h"
#include "core/search/alphabeta/worker.h"

namespace ludus::alphabeta {

using WorkerFactory = std::function<std::unique_ptr<Worker>()>;

// Iterative deepening with aspiration windows. Further threads search the same position, and help
// through the table. Throws InputError.
PlayerFactory player_factory(PlayerSpec& spec, const Game& game, WorkerFactory workers);

}  // namespace ludus::alphabeta
