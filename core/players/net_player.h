#pragma once

#include "core/players/player.h"
#include "core/search/mcts/network_evaluator.h"

namespace ludus {

// Searches with a model, and plays the best move that it finds. With 0 visits it is the bare
// network.
class NetPlayer final : public Player {
 public:
  NetPlayer(const SharedModel& model, const NetworkOptions& options, Limits limits = {})
      : game_(*model->game), evaluators_(make_evaluators(model, options)), limits_(limits) {}

  Analysis think(const MoveRequest& question, const SearchObserver& observer) override;
  bool batches() const override { return !limits_.timed(); }
  std::vector<Analysis> decide(std::span<const MoveRequest> questions,
                               const Cancelled& cancelled) override;
  void new_game() override;

  // Of the first thread, since the last call.
  EvaluationStats take_stats() { return evaluators_[0]->take_stats(); }

 private:
  const Game& game_;
  LeafEvaluators evaluators_;
  Limits limits_;
};

}  // namespace ludus
