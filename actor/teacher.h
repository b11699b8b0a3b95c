// A teacher is a player whose judgements a run learns from.
#pragma once

#include "core/config/choices.h"
#include "core/players/player.h"
#include "core/records/record.h"

namespace ludus {

// As parse_player, for a player that is to report all that it thinks of a position; null for an
// empty text. A network runs on `device`, unless the text names another.
PlayerFactory parse_teacher(const std::string& text, const Game& game, DeviceChoice device);

// Adds the teacher's view of each position to a replayed game. Throws Forfeit.
void label(Record& record, const Game& game, Player& teacher, float played_weight,
           const Cancelled& cancelled);

}  // namespace ludus
