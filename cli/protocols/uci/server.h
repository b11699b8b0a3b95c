#pragma once

#include <string>

#include "core/game/game.h"

namespace ludus {

// Offers a player as a UCI engine on standard input and output, until "quit". Throws InputError if
// a player cannot be made. `limited` takes its place under UCI_LimitStrength.
void serve_uci(const Game& chess, const std::string& player, const std::string& limited);

}  // namespace ludus
