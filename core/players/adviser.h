#pragma once

#include "core/players/player.h"
#include "core/search/mcts/network_evaluator.h"

namespace ludus {

// Blends a network's answers with a player's view of the same positions. A shallow alpha-beta sees
// the tactics that a small network misses.
Adviser adviser_of(std::shared_ptr<Player> player);

}  // namespace ludus
