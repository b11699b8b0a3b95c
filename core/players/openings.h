#pragma once

#include <unordered_set>

#include "core/game/game.h"
#include "core/util/files.h"
#include "core/util/random.h"

namespace ludus {

struct Opening {
  std::string start;  // Empty for the standard start.
  MoveList moves;
};

// Plays up to `count` random moves, and stops short of one that would end the game.
MoveList play_random_moves(State& state, int count, Rng& rng);

// Short random openings, no two of which reach the same position.
class RandomOpenings {
 public:
  RandomOpenings(const Game& game, std::uint64_t seed) : game_(game), rng_(seed) {}
  Opening next();

 private:
  const Game& game_;
  Rng rng_;
  std::unordered_set<std::uint64_t> seen_;
};

// One line of a file of positions: moves from the standard start, or a position. Throws InputError.
Opening parse_opening(std::string_view line, const Game& game);
std::unique_ptr<State> state_after(const Opening& opening, const Game& game);

// Throws InputError for a line that is no unfinished position, and for an empty file.
std::vector<Opening> read_openings(const Path& path, const Game& game);

}  // namespace ludus
