#pragma once

#include "core/players/player.h"
#include "core/records/annotation.h"

namespace ludus {

// What the player thinks of each move of a legal record. Empty if it is cancelled. Throws Forfeit.
std::vector<MoveNote> review(const Record& record, const Game& game, Player& player,
                             const Cancelled& cancelled);

}  // namespace ludus
