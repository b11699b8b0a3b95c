#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/protocols/katago/parameters.h"
#include "core/players/player_spec.h"
#include "games/go/rules.h"

namespace ludus::cli {

class Arguments;

// The version of KataGo whose protocols Ludus follows.
constexpr const char* kKataGoVersion = "1.16.4";

// How `ludus gtp` and `ludus analysis` are set up.
struct EngineOptions {
  std::string player{};
  std::optional<float> resign_value{};
  katago::Parameters parameters{};
  // For a client that names none. Most that count by area expect Chinese handicap compensation.
  go::Rules rules = go::Rules::parse("chinese-kgs");
  std::optional<double> komi{};  // Likewise.
  std::optional<double> forced_komi{};
  int board_size = 19;
  Seconds lag{0};  // What each move takes on the client's clock beyond the search.
  std::optional<int> analysis_threads{};
  bool warns_of_fields = true;
  bool waits_at_the_end = true;
  std::string version{};  // In place of the usual answer to GTP's "version".

  // With no player named, each board has the model that ships for it, or else the level "full".
  std::string player_for(const Game& game) const;
  PlayerSpec::Keys hints() const;
  // As KataGo describes its networks, in JSON.
  std::string models_for(const Game& game) const;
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
