#pragma once

#include "core/game/catalog.h"

namespace ludus::connect4 {

void add_to(Catalog& catalog);

}  // namespace ludus::connect4
