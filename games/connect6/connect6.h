#pragma once

#include "core/game/catalog.h"

namespace ludus::connect6 {

// Adds connect6, on a board of 9×9, and connect6-10 to connect6-19.
void add_to(Catalog& catalog);

}  // namespace ludus::connect6
