#pragma once

#include "cli/command.h"
#include "core/util/error.h"

namespace ludus::cli {

// A game and a position in it, as a command takes them.
struct PositionArguments {
  std::string game_name;
  std::string position;
  std::string moves;

  void declare(Arguments& arguments) {
    arguments.game(game_name);
    arguments.optional("--position", position, "Start from this position");
    arguments.optional("--moves", moves, "Then play these moves");
  }

  const Game& game(const Catalog& catalog) const { return catalog.game(game_name); }

  std::unique_ptr<State> state(const Catalog& catalog) const {
    const Game& rules = game(catalog);
    auto state = at_place("--position", [&] { return rules.start(position); });
    at_place("--moves", [&] { play_written(*state, rules.split_moves(moves)); });
    return state;
  }
};

}  // namespace ludus::cli
