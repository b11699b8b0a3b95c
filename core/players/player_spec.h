#pragma once

#include "core/game/game.h"
#include "core/players/player.h"

namespace ludus {

// Reads "KIND[:ARGUMENT][,key=value…]", and loads what it names. Throws InputError.
PlayerFactory parse_player(std::string_view spec, const Game& game);

}  // namespace ludus
