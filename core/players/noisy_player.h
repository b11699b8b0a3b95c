#pragma once

#include "core/players/player.h"

namespace ludus {

// Players that make this share of their moves at random, among those that a search would consider.
// The share weakens a player by any amount, which is what a ladder of anchors needs.
PlayerFactory with_random_moves(double share, PlayerFactory players);

}  // namespace ludus
