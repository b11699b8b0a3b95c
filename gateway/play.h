#pragma once

#include <mutex>

#include "core/cluster/model_follower.h"
#include "core/config/preset.h"
#include "core/game/catalog.h"
#include "core/players/net_player.h"
#include "ludus/v1/play.pb.h"

namespace ludus {

// The gateway has no model for the game that was asked for.
struct NoModel : std::runtime_error {
  NoModel(const std::string& message, bool is_coming)
      : std::runtime_error(message), coming(is_coming) {}
  bool coming;
};

// The play service, apart from how it is reached. A bad request throws InputError. Thread-safe.
class Play {
 public:
  Play(const Catalog& catalog, GatewaySettings settings, NetworkOptions network)
      : catalog_(catalog), settings_(settings), network_(network) {}

  // Serves this model for its game from now on. Requests under way finish with the one before.
  void serve(const PublishedModel& published);

  v1::ListModelsResponse list_models() const;
  v1::GetStateResponse get_state(const v1::GetStateRequest& request) const;
  // Throws NoModel too.
  v1::ChooseMoveResponse choose_move(const v1::ChooseMoveRequest& request,
                                     const Cancelled& cancelled) const;

 private:
  class Served;
  std::shared_ptr<Served> served_for(const Game& game) const;

  const Catalog& catalog_;
  GatewaySettings settings_;
  NetworkOptions network_;
  mutable std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Served>> served_;
};

}  // namespace ludus
