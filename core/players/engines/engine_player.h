#pragma once

#include "core/players/engines/engine_link.h"
#include "core/players/player_spec.h"

namespace ludus {

struct EngineSettings {
  std::vector<std::string> command;
  Limits limits;
  Seconds slack;  // How late an answer may be.

  // Throws InputError.
  explicit EngineSettings(PlayerSpec& spec);
};

// An outside program as a player. One that fails is ended, and started again when next needed.
class EnginePlayer : public Player {
 public:
  Analysis think(const MoveRequest& question, const SearchObserver& observer) final;
  void new_game() final;

 protected:
  explicit EnginePlayer(EngineSettings settings) : settings_(std::move(settings)) {}

  // Starts the program if it is not running.
  EngineLink& link();
  void end_program() { link_.reset(); }
  Seconds slack() const { return settings_.slack; }
  // Throws Forfeit.
  static Move legal_move(const State& state, std::string_view text);

 private:
  virtual void greet(EngineLink& link) = 0;
  virtual void clear(EngineLink& link) = 0;
  virtual Analysis ask(EngineLink& link, const State& state, const Line& line, const Limits& limits,
                       const SearchObserver& observer) = 0;

  EngineSettings settings_;
  std::optional<EngineLink> link_;
};

}  // namespace ludus
