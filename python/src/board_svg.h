#pragma once

#include "core/game/game.h"

namespace ludus::python {

// A picture of any game's board, for a notebook.
std::string board_svg(const Game& game, const State& state);

}  // namespace ludus::python
