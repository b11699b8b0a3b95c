#pragma once

#include "cli/command.h"
#include "core/arena/match.h"

namespace ludus::cli {

// How the games of a match or a tournament are played.
struct MatchArguments {
  std::string openings{};
  std::string clock{};
  std::string out{};
  int threads = 0;
  int seed = 0;

  void declare(Arguments& arguments);
  // These two throw InputError.
  Match::Options options(int games) const;
  // Gives one opening after another, without end.
  std::function<Line()> book(const Game& game, const Catalog& catalog) const;
};

}  // namespace ludus::cli
