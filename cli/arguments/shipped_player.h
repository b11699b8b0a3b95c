#pragma once

#include <optional>
#include <string>

#include "core/game/game.h"

namespace ludus::cli {

// The NNUE that ships for a game, or else its network, if either does.
std::optional<std::string> strongest_shipped_player(const Game& game);

}  // namespace ludus::cli
