#pragma once

#include "core/game/catalog.h"

namespace ludus {

// Every game and record format that ships.
const Catalog& shipped_games();

}  // namespace ludus
