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

  Analysis think(const Question& question, const Watcher& watcher) override;
  bool batches() const override { return !limits_.timed(); }
  std::vector<Analysis> decide(std::span<const Question> questions,
                               const Cancelled& cancelled) override;
  void new_game() override;

  // Of the first thread, since the last call.
  Effort take_effort() { return evaluators_[0]->take_effort(); }

 private:
  const Game& game_;
  Evaluators evaluators_;
  Limits limits_;
};

}  // namespace ludus
