#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "core/game/types.h"

namespace ludus {

// Moves that a side may not make in the first plies of a search.
class MoveBans {
 public:
  // The root's moves have the depth 0.
  void add(Side side, Move move, int until_depth) {
    std::vector<int>& until = until_[index_of(side)];
    until.resize(std::max<std::size_t>(until.size(), number_of(move) + 1));
    until[number_of(move)] = std::max(until[number_of(move)], until_depth);
  }

  bool empty() const { return until_[0].empty() && until_[1].empty(); }

  // Returns how many it has removed.
  std::size_t remove_from(MoveList& moves, Side side, int depth) const {
    const std::vector<int>& until = until_[index_of(side)];
    return std::erase_if(moves, [&](Move move) {
      return number_of(move) < std::ssize(until) && depth < until[number_of(move)];
    });
  }

 private:
  std::array<std::vector<int>, 2> until_;
};

}  // namespace ludus
