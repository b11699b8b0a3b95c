#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/protocols/viewpoint.h"
#include "core/players/player_spec.h"
#include "games/go/rules.h"

namespace ludus::cli {

class Arguments;

// How `ludus gtp` and `ludus analysis` are set up.
struct EngineOptions {
  std::string player{};
  PlayerSpec::Keys hints{};
  Limits limits{};  // For each move or query that names none.
  std::optional<go::Rules> rules{};
  Viewpoint viewpoint = Viewpoint::kSideToMove;
  int queries_at_once = 8;
  int longest_line = 15;

  // With no player named, each board has the model that ships for it, or else the level "full".
  std::string player_for(const Game& game) const;
};

// Ludus's --player, and KataGo's own flags, so that a GUI needs only the program's path changed.
struct EngineArguments {
  std::string player;
  std::string model;
  std::vector<std::string> configs;
  std::vector<std::string> overrides;
  std::string human_model;

  void declare(Arguments& arguments);
  // Warns of the keys of KataGo's config that it has no use for. Throws InputError.
  EngineOptions load() const;
};

// KataGo writes its long flags with one dash. This gives them a second.
void respell_katago_flags(std::vector<std::string>& words);

}  // namespace ludus::cli
