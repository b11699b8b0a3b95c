#pragma once

#include "core/players/player_spec.h"
#include "core/search/uct/playouts.h"

namespace ludus {

// Throws InputError.
PlayerFactory uct_factory(PlayerSpec& spec, std::shared_ptr<const Playouts> playouts);

}  // namespace ludus
