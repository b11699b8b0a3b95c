#pragma once

#include "core/players/ending.h"
#include "core/players/net_search.h"
#include "core/players/player_spec.h"
#include "core/search/mcts/network_evaluator.h"

namespace ludus {

struct NetPlayerSettings {
  Limits limits{};
  SearchParameters search = net_search::kUsualParameters;
  bool keeps_tree = true;
  std::uint64_t seed = 0;  // Of any noise at the root.
  float resign_value = kUsualResignValue;
};

// A model on its device. Copies share its evaluator, so all of its players use one cache.
struct RunningModel {
  RunningModel() = default;
  RunningModel(const SharedModel& given, const NetworkOptions& how)
      : model(given),
        options(how),
        evaluator(make_evaluator(given, how)),
        ownership(OwnershipPredictor::of(given, how.precision, how.device)) {}

  SharedModel model;
  NetworkOptions options;
  std::shared_ptr<NetworkEvaluator> evaluator;
  std::shared_ptr<const OwnershipPredictor> ownership;
};

// Searches with a model, and plays the best move that it finds. With 0 visits it is the bare
// network. It keeps its tree for the next position of the same game, and the visits in that tree
// count towards a limit on visits.
class NetPlayer final : public Player {
 public:
  explicit NetPlayer(const RunningModel& model, const NetPlayerSettings& settings = {})
      : game_(*model.model->game),
        model_(model),
        evaluators_(model.evaluator->connect(model.options.threads)),
        settings_(settings),
        rng_(settings.seed) {}
  // With any evaluator in place of a model.
  NetPlayer(const Game& game, std::unique_ptr<LeafEvaluator> evaluator,
            const NetPlayerSettings& settings)
      : game_(game), settings_(settings), rng_(settings.seed) {
    evaluators_.push_back(std::move(evaluator));
  }

  Analysis think(const MoveRequest& request, const SearchObserver& observer) override;
  bool batches() const override { return !settings_.limits.timed(); }
  std::vector<Analysis> decide(std::span<const MoveRequest> requests,
                               const Cancelled& cancelled) override;
  void new_game() override;
  const OwnershipPredictor* ownership() const override { return model_.ownership.get(); }
  float resign_value() const override { return settings_.resign_value; }
  std::optional<std::vector<int>> dead_cells(const Line& game) override;

  const RunningModel& model() const { return model_; }
  const NetPlayerSettings& settings() const { return settings_; }
  // Of the first thread, since the last call.
  EvaluationStats take_stats() { return evaluators_[0]->take_stats(); }

 private:
  SearchParameters parameters_for_one(const Limits& limits, const MoveRequest& request) const;
  std::vector<Mcts> search_together(std::span<const MoveRequest> requests, const Limits& limits,
                                    const Cancelled& cancelled);

  const Game& game_;
  RunningModel model_;
  LeafEvaluators evaluators_;
  NetPlayerSettings settings_;
  Rng rng_;
  std::optional<net_search::KeptSearch> kept_;
};

// Takes the keys of a `net` player's limits and search. Throws InputError.
NetPlayerSettings take_net_settings(PlayerSpec& spec,
                                    const SearchParameters& usual = net_search::kUsualParameters);

// Takes the keys that say how its network runs. Throws InputError.
NetworkOptions take_network_options(PlayerSpec& spec, const Game& game,
                                    const NetPlayerSettings& settings);

// All that the description of a `net` player says.
struct NetSetup {
  RunningModel running;
  NetPlayerSettings settings;
};

// Loads the model. Throws InputError.
NetSetup load_net(PlayerSpec& spec, const Game& game);

}  // namespace ludus
