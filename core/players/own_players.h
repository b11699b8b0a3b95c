#pragma once

#include "core/players/player_spec.h"

namespace ludus {

// An optional interface of a Game that has players of its own, such as its alpha-beta.
class HasOwnPlayers {
 public:
  virtual ~HasOwnPlayers() = default;
  // Empty if the game has no player of that kind. Throws InputError.
  virtual PlayerFactory own_player(PlayerSpec& spec) const = 0;
};

inline PlayerFactory own_player_of(const Game& game, PlayerSpec& spec) {
  const auto* owner = dynamic_cast<const HasOwnPlayers*>(&game);
  return owner ? owner->own_player(spec) : nullptr;
}

}  // namespace ludus
