#include "core/game/line.h"

#include <algorithm>

#include "core/util/assert.h"

namespace ludus {

std::optional<std::span<const Move>> Line::moves_since(const Line& earlier) const {
  if (start != earlier.start ||
      std::ranges::mismatch(earlier.moves, moves).in1 != earlier.moves.end())
    return std::nullopt;
  return std::span(moves).subspan(earlier.moves.size());
}

std::unique_ptr<State> state_after(const Line& line, const Game& game) {
  auto state = game.start(line.start);
  for (const Move move : line.moves) {
    LUDUS_ASSERT(state->can_follow(move));
    state->play(move);
  }
  return state;
}

}  // namespace ludus
