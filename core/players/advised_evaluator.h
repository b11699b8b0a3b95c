#pragma once

#include "core/players/player.h"
#include "core/search/mcts/evaluator.h"

namespace ludus {

// Blends another evaluator's answers with a player's view of the same positions. A shallow
// alpha-beta sees the tactics that a small network misses.
class AdvisedEvaluator final : public Evaluator {
 public:
  AdvisedEvaluator(std::unique_ptr<Evaluator> inner, std::unique_ptr<Player> adviser)
      : inner_(std::move(inner)), adviser_(std::move(adviser)) {}

  bool submit(const State& state, Query& query) override;
  void flush() override;
  Effort take_effort() override { return inner_->take_effort(); }

 private:
  struct Waiting {
    Query* query;
    std::unique_ptr<State> state;
  };

  std::unique_ptr<Evaluator> inner_;
  std::unique_ptr<Player> adviser_;
  std::vector<Waiting> waiting_;
};

}  // namespace ludus
