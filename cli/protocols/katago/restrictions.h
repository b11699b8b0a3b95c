#pragma once

#include <algorithm>

#include "core/game/state.h"
#include "core/search/analysis.h"

namespace ludus::cli::katago {

// Bans the listed moves, or with `allows` all the others. Moves are numbered below `moves`.
inline void add_restriction(Side side, bool allows, const MoveList& listed, int until_depth,
                            int moves, MoveBans& bans) {
  for (int number = 0; number < moves; ++number) {
    const auto move = static_cast<Move>(number);
    if ((std::ranges::count(listed, move) > 0) != allows) bans.add(side, move, until_depth);
  }
}

// An observer that holds a search of this position to the bans; nothing if they leave no move.
inline std::optional<SearchObserver> restricted(const State& state, const MoveBans& bans) {
  SearchObserver observer{.bans = bans};
  state.legal_moves(observer.only);
  if (bans.remove_from(observer.only, state.to_move(), 0) == 0) {
    observer.only.clear();
  } else if (observer.only.empty()) {
    return std::nullopt;
  }
  return observer;
}

}  // namespace ludus::cli::katago
