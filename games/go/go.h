#pragma once

#include "core/game/catalog.h"

namespace ludus::go {

// Adds go5 to go19, and SGF.
void add_to(Catalog& catalog);

}  // namespace ludus::go
