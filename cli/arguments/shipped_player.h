#pragma once

#include <optional>
#include <string>

#include "core/game/game.h"

namespace ludus::cli {

// The strongest player for a game that a model ships for. It need not use that model.
std::optional<std::string> strongest_shipped_player(const Game& game);

}  // namespace ludus::cli
