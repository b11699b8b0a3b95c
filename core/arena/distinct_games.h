#pragma once

#include <unordered_set>

#include "core/records/record.h"
#include "core/util/hash.h"

namespace ludus {

// Players that use no chance repeat their games on the same opening, and a repeat is no evidence.
class DistinctGames {
 public:
  // Returns whether the game is new. `seating` tells apart who played which side.
  bool add(const Record& record, std::uint64_t seating) {
    const std::uint64_t game = combine(hash_of_moves(record), record.start());
    return seen_.insert(combine(combine(game, record.result()), seating)).second;
  }

 private:
  std::unordered_set<std::uint64_t> seen_;
};

}  // namespace ludus
