#pragma once

#include "core/game/catalog.h"

namespace ludus::chess {

// Adds chess, PGN and CSV.
void add_to(Catalog& catalog);

}  // namespace ludus::chess
