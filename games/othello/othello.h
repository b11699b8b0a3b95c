#pragma once

#include "core/game/catalog.h"

namespace ludus::othello {

// Adds Othello and WTHOR.
void add_to(Catalog& catalog);

}  // namespace ludus::othello
