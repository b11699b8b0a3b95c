#pragma once

#include "core/inference/calibration.h"
#include "core/run/checkpoint.h"
#include "core/train/trainer.h"
#include "learner/batch_loader.h"
#include "learner/schedule.h"
#include "learner/search_effort.h"
#include "learner/thread_budget.h"

namespace ludus {

TrainerOptions trainer_options(const Preset& preset, std::uint64_t step, Device device = {},
                               Reducer* ranks = nullptr);

// A model that is being trained on a replay buffer's games. Use it from one thread.
class Training {
 public:
  Training(const Preset& preset, const ReplayBuffer& replay_buffer, const Schedule& schedule,
           Checkpoint start, Device device = {});

  // Goes back to the checkpoint, and on from there with these ranks, or alone if there are none.
  void use_ranks(std::unique_ptr<RankCoordinator> coordinator);
  RankCoordinator* coordinator() const { return coordinator_.get(); }

  std::optional<std::string> shortage() const { return loader_->shortage(); }
  const Sampler& sampler() const { return loader_->sampler(); }
  const SharedLabeler& labeler() const { return labeler_; }
  // Trains on one batch. If the loss is not finite, goes back to the last checkpoint. Throws
  // RankLost, after which only `use_ranks` may be called.
  void step();
  // A copy of the weights on its way to becoming the checkpoint.
  struct Review {
    std::shared_ptr<Checkpoint> checkpoint;
    std::shared_ptr<const Checkpoint> previous;
    SharedModel lowest;  // With the lowest held-out loss.
    int threads;
    std::uint32_t halvings;  // Of the learning rate, when the copy was taken.
    bool is_sound;
    v1::Accuracy held_out;  // Of the weights that `checkpoint` ends up with.
  };
  // The three parts of making a checkpoint. `examine` measures the weights on held-out games and
  // calibrates them, and may run on another thread while steps go on. If they or their loss are not
  // finite, the checkpoint keeps the weights that it had, and `adopt` goes back to those.
  Review snapshot();
  void examine(Review& review) const;
  void adopt(const Review& review);
  // All three in a row.
  const Checkpoint& checkpoint();

  const v1::Progress& progress() const { return progress_; }
  int threads() const { return options_.threads; }
  double search_effort() const { return effort_.factor(); }
  // The fields that training knows.
  v1::RunStatus status() const;

 private:
  v1::Accuracy measure(const SharedModel& model, Review& review) const;
  Positions recent_positions(const Model& model) const;
  void load(std::shared_ptr<const Checkpoint> state);
  void prepare_steps();
  void go_back();

  const Preset& preset_;
  const ReplayBuffer& replay_buffer_;
  Schedule schedule_;
  std::shared_ptr<const Checkpoint> checkpoint_;
  Model shape_;  // Of the network that is being trained, without weights.
  v1::Progress progress_;
  Device device_;
  std::unique_ptr<RankCoordinator> coordinator_;
  TrainerOptions options_;
  std::unique_ptr<Trainer> trainer_;
  std::shared_ptr<const Checkpoint> held_;  // What the trainer holds, until its next step.
  std::optional<BatchLoader> loader_;
  SharedLabeler labeler_;
  ThreadBudget cores_;
  SearchEffort effort_{preset_.self_play.max_effort};
  v1::TrainingLosses losses_;
  v1::Accuracy held_out_;
  SharedModel lowest_ = std::make_shared<Model>(checkpoint_->model);
  int steps_made_ = 0;
  int failures_in_a_row_ = 0;
};

}  // namespace ludus
