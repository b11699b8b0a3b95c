#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "core/game/game.h"

namespace ludus {

// A game so far: its start position and the moves since.
struct Line {
  std::string start;  // Empty for the standard start.
  MoveList moves;

  // The moves that lead from `earlier` to this line; nothing if it does not continue `earlier`.
  std::optional<std::span<const Move>> moves_since(const Line& earlier) const;
};

// The line's moves must be ones that a State can follow.
std::unique_ptr<State> state_after(const Line& line, const Game& game);

}  // namespace ludus
