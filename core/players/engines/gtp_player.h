#pragma once

#include "core/players/player_spec.h"

namespace ludus {

// A program that speaks the Go Text Protocol, in any game of placing stones. Throws InputError.
PlayerFactory gtp_factory(PlayerSpec& spec, const Game& game);

}  // namespace ludus
