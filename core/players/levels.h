#pragma once

#include "core/players/player_spec.h"

namespace ludus {

// Its place in kLevels, if it is the name of a level.
std::optional<std::size_t> find_level(std::string_view name);
// The same, or else it throws InputError.
std::size_t level_named(std::string_view name);

// Gives an alphabeta, net or uct player the keys of that level, but for those that it has already.
// Throws InputError for any other kind.
void set_level(std::size_t level, const Game& game, PlayerSpec& spec);

// If the kind is the name of a level, makes it the game's own player at that level.
void expand_level(const Game& game, PlayerSpec& spec);

}  // namespace ludus
