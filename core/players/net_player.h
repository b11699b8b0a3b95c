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

// Searches with a model, and plays the best move that it finds. With 0 visits it is the bare
// network. It keeps its tree for the next position of the same game, and the visits in that tree
// count towards a limit on visits.
class NetPlayer final : public Player {
 public:
  NetPlayer(const SharedModel& model, const NetworkOptions& options,
            const NetPlayerSettings& settings = {})
      : game_(*model->game),
        evaluators_(make_evaluators(model, options)),
        ownership_(OwnershipPredictor::of(model, options.precision, options.device)),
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
  const OwnershipPredictor* ownership() const override { return ownership_.get(); }
  float resign_value() const override { return settings_.resign_value; }
  std::optional<std::vector<int>> dead_cells(const Line& game) override;

  // Of the first thread, since the last call.
  EvaluationStats take_stats() { return evaluators_[0]->take_stats(); }

 private:
  SearchParameters parameters_for_one(const Limits& limits, const MoveRequest& request) const;
  std::vector<Mcts> search_together(std::span<const MoveRequest> requests, const Limits& limits,
                                    const Cancelled& cancelled);

  const Game& game_;
  LeafEvaluators evaluators_;
  std::shared_ptr<const OwnershipPredictor> ownership_;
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
  SharedModel model;
  NetworkOptions options;
  NetPlayerSettings settings;
};

// Loads the model. Throws InputError.
NetSetup load_net(PlayerSpec& spec, const Game& game);

}  // namespace ludus
