#pragma once

#include "cli/protocols/engine_options.h"
#include "core/game/catalog.h"
#include "core/game/game.h"
#include "core/game/territory.h"
#include "core/players/net_player.h"
#include "core/util/files.h"
#include "games/go/rules.h"

namespace ludus::cli::gtp {

// The game that a GTP client has set up. A call that throws InputError changes nothing.
class Session {
 public:
  // With no player named, each board has the model that ships for it, or else the level "full".
  Session(const Catalog& catalog, const Game& game, EngineOptions options);

  const Game& game() const { return *game_; }
  Player& player() const { return *player_; }
  // Null unless the player is a network. It is loaded at the first call.
  const NetPlayer* network() const;
  const EngineOptions& options() const { return options_; }
  void set_parameters(const katago::Parameters& parameters);
  bool is_go() const { return territory_of(*game_->start("")) != nullptr; }
  std::unique_ptr<State> state() const;
  // The game with `side` to move. GTP lets a side move twice in a row, which is recorded with a
  // pass in between.
  Line line_for(Side side) const;
  // As the client gave it. Play uses the nearest that the rules allow.
  double komi() const { return options_.forced_komi.value_or(komi_); }

  void resize(int size);
  void clear();
  void play(Side side, std::string_view move);
  void undo();

  // These are for Go.
  void set_komi(double komi);
  const go::Rules& rules() const { return rules_; }
  void set_rules(const go::Rules& rules);
  // Starts from "black=POINTS white=POINTS", with Black to move.
  void set_up(const std::string& stones);
  // Takes "handicap=N" or "black=POINTS", and returns the points.
  std::string place_handicap(const std::string& stones);
  std::string choose_handicap(int stones);
  // The position after so many moves of the file's first game.
  void load(const Path& file, int moves);
  std::string sgf() const;

 private:
  void switch_to(const Game& game);
  // The start position with the komi and the rules that the client has set.
  std::string with_settings(const std::string& start) const;

  const Catalog& catalog_;
  const Game* game_;
  EngineOptions options_;
  std::unique_ptr<Player> player_;
  Line line_;
  std::vector<Line> earlier_;
  go::Rules rules_ = options_.rules;
  double komi_;
};

}  // namespace ludus::cli::gtp
