#pragma once

#include "core/players/player.h"
#include "core/search/mcts/leaf_evaluator.h"

namespace ludus {

// Blends another evaluator's answers with a player's view of the same positions. A shallow
// alpha-beta sees the tactics that a small network misses.
class AdvisedEvaluator final : public LeafEvaluator {
 public:
  AdvisedEvaluator(std::unique_ptr<LeafEvaluator> inner, std::unique_ptr<Player> adviser)
      : inner_(std::move(inner)), adviser_(std::move(adviser)) {}

  bool submit(const State& state, Evaluation& query) override;
  void flush() override;
  EvaluationStats take_stats() override { return inner_->take_stats(); }

 private:
  struct Waiting {
    Evaluation* query;
    std::unique_ptr<State> state;
  };

  std::unique_ptr<LeafEvaluator> inner_;
  std::unique_ptr<Player> adviser_;
  std::vector<Waiting> waiting_;
};

}  // namespace ludus
