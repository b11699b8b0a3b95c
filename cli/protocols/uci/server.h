#pragma once

#include <string>

namespace ludus {

// Offers a player as a UCI engine on standard input and output, until "quit". Throws InputError if
// the player cannot be made.
void serve_uci(const std::string& player);

}  // namespace ludus
