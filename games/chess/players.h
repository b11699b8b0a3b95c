#pragma once

#include "core/players/player_spec.h"

namespace ludus::chess {

// Beside the common keys it takes `book`, a Polyglot file, and `syzygy`, a folder of tables.
PlayerFactory alphabeta_factory(PlayerSpec& spec, const Game& game);

// A program that speaks UCI.
PlayerFactory uci_factory(PlayerSpec& spec);

}  // namespace ludus::chess
