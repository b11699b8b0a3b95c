#pragma once

#include "core/net/calibration.h"
#include "core/net/trainer.h"
#include "learner/checkpoint.h"
#include "learner/core_share.h"
#include "learner/loader.h"
#include "learner/schedule.h"

namespace ludus {

TrainerOptions trainer_options(const Preset& preset, std::uint64_t step);

// A model being trained on a store's games. Use it from one thread.
class Training {
 public:
  Training(const Preset& preset, const GameStore& store, const Schedule& schedule,
           Checkpoint start);

  std::optional<std::string> shortage() const { return loader_.shortage(); }
  // Trains on one batch. If the loss is not finite, goes back to the last checkpoint.
  void step();
  // Measures the current weights on held-out games, calibrates them, and makes them the checkpoint.
  // If they or their loss are not finite, the checkpoint keeps the weights that it had.
  const Checkpoint& checkpoint();

  const v1::Progress& progress() const { return progress_; }
  // The fields that training knows.
  v1::RunStatus status() const;

 private:
  v1::Accuracy measure(const Model& model) const;
  Positions recent_positions() const;
  void grow();
  void go_back();

  const Preset& preset_;
  const GameStore& store_;
  const Schedule& schedule_;
  Checkpoint sound_;
  v1::Progress progress_;
  TrainerOptions options_;
  std::unique_ptr<Trainer> trainer_;
  Loader loader_;
  CoreShare cores_;
  v1::TrainingLosses losses_;
  v1::Accuracy held_out_;
  int steps_made_ = 0;
  int failures_in_a_row_ = 0;
};

}  // namespace ludus
