#pragma once

#include <string>

#include "core/game/game.h"

namespace ludus {

constexpr const char* kUsualUciPlayer = "net:chess-nnue";

// Offers a player as a UCI engine on standard input and output, until "quit". Throws InputError if
// the player cannot be made.
void serve_uci(const Game& chess, const std::string& player);

}  // namespace ludus
