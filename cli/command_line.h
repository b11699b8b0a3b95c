#pragma once

#include <string>
#include <vector>

#include "core/game/catalog.h"

namespace ludus::cli {

// Runs `ludus` with these arguments, and returns its exit status.
int run(std::vector<std::string> arguments, const Catalog& catalog);

}  // namespace ludus::cli
