#pragma once

#include "core/players/player_spec.h"

namespace ludus {

// A program that speaks the Go Text Protocol, which Othello programs do too. Throws InputError.
PlayerFactory gtp_factory(PlayerSpec& spec, const Game& game);

}  // namespace ludus
