#pragma once

#include <span>
#include <string_view>

#include "core/game/game.h"
#include "core/util/clock.h"

namespace ludus::cli::gtp {

enum class Dialect { kLeelaZero, kKataGo };

// What lz-analyze, kata-analyze and their genmove forms ask for.
struct AnalysisRequest {
  Dialect dialect = Dialect::kLeelaZero;
  Seconds interval{1};
  std::size_t fewest_moves = 1;
  std::size_t most_moves = SIZE_MAX;
  bool ownership = false;
  MoveList only{};  // Empty for all.
};

// Reads what follows the command and its colour: an optional interval in centiseconds, then keys
// with their values. `allow` and `avoid` bind the next move alone. Throws InputError.
AnalysisRequest parse_analysis_request(Dialect dialect, std::span<const std::string_view> words,
                                       const Game& game, const State& state);

bool is_side(std::string_view word, const Game& game);
// Throws InputError.
Side parse_side(std::string_view word, const Game& game);

}  // namespace ludus::cli::gtp
