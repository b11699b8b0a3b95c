#pragma once

#include <mutex>

#include "core/game/catalog.h"
#include "core/inference/ownership.h"
#include "core/players/player.h"
#include "core/players/temperature.h"
#include "core/search/mcts/network_evaluator.h"
#include "core/search/mcts/parameters.h"
#include "ludus/v1/play.pb.h"

namespace ludus {

struct Level {
  Limits limits;
  Temperature temperature{};
};

// A model or a classical player, for one game.
struct ServedPlayer {
  v1::PlayerInfo info;
  std::vector<Level> levels;  // Those in `info`.
  int review_visits = 0;      // For a first look at each position of a game; 0 if it has no values.
  int weight = 1;             // How much of gateway.max_searches one of its searches takes.

  PlayerFactory classical{};
  SharedModel model{};
  v1::ModelInfo model_info{};
  LeafEvaluators evaluators{};
  SearchParameters search{};
  std::shared_ptr<const OwnershipPredictor> ownership{};

  // An NNUE has a `classical` player and its `model_info`, but no `model`.
  bool is_trained() const { return !model_info.game().empty(); }
  // Throws InputError.
  Level level_at(std::string_view name) const;
};

using SharedServedPlayer = std::shared_ptr<const ServedPlayer>;

// The players that requests may ask for a move. A request only ever picks from this list, so it
// cannot name a file or a command. Thread-safe.
class PlayerDirectory {
 public:
  PlayerDirectory(const Catalog& catalog, NetworkOptions network);

  // Takes the place of the game's model of that name. Requests under way finish with the old one.
  void serve(const SharedModel& model, const std::string& name, const std::string& id);

  // The default first, which is the first model that was served.
  std::vector<SharedServedPlayer> players_of(const Game& game) const;
  // That of the game's default player, which counts its finished games. It may be null.
  std::shared_ptr<const OwnershipPredictor> ownership_for(const Game& game) const;
  // An empty name is the default of a game that has a model, and "net" prefers a model with a
  // policy. Throws StatusError.
  SharedServedPlayer find(const Game& game, std::string_view name) const;

 private:
  NetworkOptions network_;
  mutable std::mutex mutex_;
  std::map<const Game*, std::vector<SharedServedPlayer>> players_;
  bool has_model_ = false;
};

}  // namespace ludus
