#pragma once

#include <mutex>

#include "core/game/catalog.h"
#include "core/inference/ownership.h"
#include "core/players/player.h"
#include "core/search/mcts/network_evaluator.h"
#include "core/search/mcts/parameters.h"
#include "ludus/v1/play.pb.h"

namespace ludus {

// A model or a classical player, for one game.
struct ServedPlayer {
  v1::PlayerInfo info;
  std::vector<Limits> levels;  // The limits of each level in `info`.
  int weight = 1;              // How much of gateway.max_searches one of its searches takes.

  PlayerFactory classical{};
  SharedModel model{};
  v1::ModelInfo model_info{};
  LeafEvaluators evaluators{};
  SearchParameters search{};
  std::shared_ptr<const OwnershipPredictor> ownership{};

  // An NNUE has a `classical` player and its `model_info`, but no `model`.
  bool is_trained() const { return !model_info.game().empty(); }
  // Throws InputError.
  Limits limits_at(std::string_view level) const;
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
