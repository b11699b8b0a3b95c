#pragma once

#include <optional>
#include <string>

#include "core/game/game.h"
#include "core/players/player.h"

namespace ludus {

// An entry of gate.anchors: a player, and after an @ its rating if that is known.
struct Anchor {
  std::string player;
  std::optional<double> elo;
  PlayerFactory factory;

  // Throws InputError.
  static Anchor parse(std::string_view text, const Game& game);
};

}  // namespace ludus
