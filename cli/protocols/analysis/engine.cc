#include "cli/protocols/analysis/engine.h"

#include "core/players/net_player.h"
#include "core/util/threads.h"

namespace ludus::cli::analysis {

Engine::Engine(const Game& board, const EngineOptions& options) : game(board) {
  PlayerSpec::Keys hints = options.hints();
  hints.try_emplace("threads", std::to_string(usable_cores()));
  PlayerSpec spec(options.player_for(game), hints);
  if (spec.kind != "net") {
    shared->classical = parse_player(options.player_for(game), game);
    return;
  }
  const NetSetup net = load_net(spec, game);
  shared->model = net.running.model;
  shared->evaluators = net.running.evaluator->connect(net.running.options.threads);
  shared->search = net.settings.search;
  shared->ownership = net.running.ownership;
  limits = net.settings.limits.with({}, net_search::kUsualLimits);
  NetPlayerSettings settings = net.settings;
  settings.limits = {};
  // A kept tree could hold more visits than the next query asks for.
  settings.keeps_tree = false;
  if (net.running.options.threads > 1) whole = std::make_unique<NetPlayer>(net.running, settings);
}

std::shared_ptr<const Engine> Engines::engine_for(const Game& game) {
  constexpr std::size_t kMostKept = 3;
  const std::scoped_lock lock(mutex_);
  const auto kept = std::ranges::find(recent_, &game, [](const auto& each) { return &each->game; });
  if (kept == recent_.end()) {
    recent_.push_front(std::make_shared<const Engine>(game, options_));
  } else {
    recent_.splice(recent_.begin(), recent_, kept);
  }
  if (recent_.size() > kMostKept) recent_.pop_back();
  if (!pool_) pool_.emplace(static_cast<int>(recent_.front()->shared->evaluators.size()));
  return recent_.front();
}

Analysis Engines::search(const Engine& engine, MoveRequest request, const SearchObserver& observer,
                         bool is_alone) {
  constexpr int kVisitsOfLongSearch = 10'000;
  request.limits = request.limits.with({}, engine.limits);
  if (engine.whole &&
      (is_alone || net_search::visits_within(request.limits) >= kVisitsOfLongSearch)) {
    if (const std::unique_lock lock(whole_mutex_, std::try_to_lock); lock)
      return engine.whole->think(request, observer);
  }
  return pool_->search(request, engine.shared, observer);
}

}  // namespace ludus::cli::analysis
