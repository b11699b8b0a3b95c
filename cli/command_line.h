#pragma once

#include <string>
#include <vector>

namespace ludus::cli {

// Runs `ludus` with these arguments, and returns its exit status.
int run(std::vector<std::string> arguments);

}  // namespace ludus::cli
