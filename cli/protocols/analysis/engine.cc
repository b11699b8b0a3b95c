#include "cli/protocols/analysis/engine.h"

#include "core/players/net_player.h"
#include "core/util/threads.h"

namespace ludus::cli::analysis {

Engine::Engine(const Game& game, const EngineOptions& options) {
  PlayerSpec::Keys hints = options.hints;
  hints.try_emplace("threads", std::to_string(usable_cores()));
  PlayerSpec spec(options.player_for(game), hints);
  if (spec.kind != "net") {
    shared_->classical = parse_player(options.player_for(game), game);
    pool_.emplace(0);
    return;
  }
  const NetSetup net = load_net(spec, game);
  shared_->model = net.model;
  shared_->evaluators = make_evaluators(net.model, net.options);
  shared_->search = net.settings.search;
  shared_->ownership = OwnershipPredictor::of(net.model, net.options.precision, net.options.device);
  limits_ = net.settings.limits.with({}, net_search::kUsualLimits);
  pool_.emplace(net.options.threads);
  NetPlayerSettings settings = net.settings;
  settings.limits = {};
  // A kept tree could hold more visits than the next query asks for.
  settings.keeps_tree = false;
  if (net.options.threads > 1)
    whole_ = std::make_unique<NetPlayer>(net.model, net.options, settings);
}

Analysis Engine::search(MoveRequest request, const SearchObserver& observer, bool is_alone) {
  constexpr int kVisitsOfLongSearch = 10'000;
  request.limits = request.limits.with({}, limits_);
  if (whole_ && (is_alone || net_search::visits_within(request.limits) >= kVisitsOfLongSearch)) {
    if (const std::unique_lock lock(whole_mutex_, std::try_to_lock); lock)
      return whole_->think(request, observer);
  }
  return pool_->search(request, shared_, observer);
}

}  // namespace ludus::cli::analysis
