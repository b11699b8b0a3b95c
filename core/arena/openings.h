#pragma once

#include <unordered_set>

#include "core/game/catalog.h"
#include "core/players/player.h"
#include "core/util/files.h"
#include "core/util/random.h"

namespace ludus {

// Plays up to `count` random moves, and stops short of one that would end the game.
MoveList play_random_moves(State& state, int count, Rng& rng);

// Short random openings, no two of which reach the same position.
class RandomOpenings {
 public:
  RandomOpenings(const Game& game, std::uint64_t seed) : game_(game), rng_(seed) {}
  Line next();

 private:
  const Game& game_;
  Rng rng_;
  std::unordered_set<std::uint64_t> seen_;
};

// One line of a file of positions: moves from the standard start, or a position. Throws InputError.
Line parse_opening(std::string_view line, const Game& game);

// From records, or from lines as above. Throws InputError for a bad or finished one, or if there is
// none.
std::vector<Line> read_openings(const Path& path, const Game& game, const Catalog& catalog);

}  // namespace ludus
