#include "learner/training.h"

#include <cmath>

#include "core/arena/accuracy.h"
#include "core/model/architecture.h"
#include "core/util/log.h"
#include "core/util/threads.h"
#include "learner/growth.h"
#include "learner/validation.h"

namespace ludus {
namespace {

constexpr int kMostFailuresInARow = 20;
constexpr int kStepsInMeanLoss = 50;

ThreadBudget thread_budget(const Preset& preset) {
  const int most = threads_or_all(preset.training.threads);
  return {preset.plays_itself() && preset.training.threads == 0 ? 1 : most, most};
}

}  // namespace

TrainerOptions trainer_options(const Preset& preset, std::uint64_t step, Device device,
                               Reducer* ranks) {
  const TrainingSettings& training = preset.training;
  const Precision wanted = precision_on(device, preset.precision);
  // On a processor, Winograd's method in fp32 is faster than LibTorch's convolutions in bf16.
  const bool mixed = device.gpu ? wanted != Precision::kFp32 : wanted == Precision::kBf16;
  return {.precision = mixed ? Precision::kBf16 : Precision::kFp32,
          .threads = threads_or_all(training.threads),
          .optimizer = training.optimizer,
          .weight_decay = static_cast<float>(training.weight_decay),
          .average_steps = training.average_steps,
          .value_loss = training.value_loss,
          .huber_delta = static_cast<float>(training.huber_delta),
          .value_weight = static_cast<float>(training.value_weight),
          .ownership_weight = static_cast<float>(training.ownership_weight),
          .score_weight = static_cast<float>(training.score_weight),
          .seed = combine(preset.seed, step) + (ranks ? ranks->rank() : 0),
          .freeze_norm = training.freeze_norm,
          .own_kernels = has_native_int8(),
          .device = device,
          .ranks = ranks,
          .rank_timeout = training.rank_timeout,
          .losses_lag = device.gpu.has_value()};
}

Training::Training(const Preset& preset, const ReplayBuffer& replay_buffer,
                   const Schedule& schedule, Checkpoint start, Device device)
    : preset_(preset),
      replay_buffer_(replay_buffer),
      schedule_(schedule),
      checkpoint_(std::move(start)),
      device_(device),
      cores_(thread_budget(preset)) {
  use_ranks(nullptr);
}

void Training::use_ranks(std::unique_ptr<RankCoordinator> coordinator) {
  loader_.reset();
  trainer_.reset();
  coordinator_ = std::move(coordinator);
  progress_ = checkpoint_.progress;
  options_ = trainer_options(preset_, progress_.step(), device_,
                             coordinator_ ? &coordinator_->group() : nullptr);
  options_.freeze_norm |= checkpoint_.model.properties.frozen_norms;
  trainer_ = make_trainer(checkpoint_.model.graph, checkpoint_.trainer_state, options_);
  loader_.emplace(replay_buffer_, preset_, checkpoint_.model, progress_, device_,
                  coordinator_.get());
  at_checkpoint_ = true;
}

void Training::grow() {
  std::optional<Checkpoint> larger = grown(checkpoint_, preset_);
  if (!larger) return;
  checkpoint_ = std::move(*larger);
  const NetworkSettings& network = *checkpoint_.model.properties.network;
  log::info("the network grows to {} blocks of {} filters at step {}", network.blocks,
            network.filters, checkpoint_.model.step);
  trainer_ = make_trainer(checkpoint_.model.graph, checkpoint_.trainer_state, options_);
}

void Training::step() {
  if (std::exchange(at_checkpoint_, false)) {
    grow();
    if (coordinator_) coordinator_->resume_from(checkpoint_);
  }
  const auto rate = static_cast<float>(schedule_.learning_rate(progress_, unix_time()));
  // Rounding depends on the number of threads, so ranks keep theirs.
  if (!coordinator_) options_.threads = cores_.threads_for(sampler().backlog());
  trainer_->use_threads(options_.threads);
  const Batch batch = loader_->take(progress_);
  if (coordinator_) coordinator_->step(rate);
  const Losses losses = trainer_->step(batch, rate);
  if (!std::isfinite(losses.policy + losses.value + losses.auxiliary)) {
    go_back();
    return;
  }
  progress_.set_step(progress_.step() + 1);
  const double weight = 1.0 / std::min(++steps_made_, kStepsInMeanLoss);
  losses_.set_policy(std::lerp(losses_.policy(), losses.policy, weight));
  losses_.set_value(std::lerp(losses_.value(), losses.value, weight));
  losses_.set_auxiliary(std::lerp(losses_.auxiliary(), losses.auxiliary, weight));
}

void Training::go_back() {
  if (++failures_in_a_row_ > kMostFailuresInARow)
    throw std::runtime_error("training diverges at any learning rate");
  log::warn("training diverged; going back to the weights of step {} at half the learning rate",
            checkpoint_.model.step);
  trainer_->restore(checkpoint_.trainer_state);
  at_checkpoint_ = true;
  progress_.set_halvings(progress_.halvings() + 1);
}

// Self-play keeps changing the held-out positions, so the loss to beat is measured again on them.
v1::Accuracy Training::measure(const SharedModel& model) {
  if (!preset_.plays_itself() || preset_.training.schedule != RateSchedule::kPlateau)
    return validate({model}, replay_buffer_, ValidationSettings::of(preset_), options_.threads,
                    device_, labeler())[0];
  const std::vector<v1::Accuracy> both =
      validate({model, lowest_}, replay_buffer_, ValidationSettings::of(preset_), options_.threads,
               device_, labeler());
  progress_.set_held_out_sample(both[1].sample());
  progress_.set_lowest_loss(held_out_loss(both[1]));
  return both[0];
}

Positions Training::recent_positions() const {
  constexpr std::uint64_t kRecent = 20'000;
  const Game& game = *checkpoint_.model.game;
  const Pool pool = preset_.plays_itself() ? Pool::kSelfPlay : Pool::kRecords;
  const ReplayBuffer::Range range = replay_buffer_.range(pool);
  if (range.size() < kCalibrationPositions) return random_positions(game, kCalibrationPositions);
  const std::uint64_t window =
      preset_.plays_itself() ? std::min(range.size(), kRecent) : range.size();
  Rng rng(progress_.step());
  Positions positions(kCalibrationPositions);
  for (auto& position : positions) {
    const Sample sample = replay_buffer_.sample(pool, range.end - 1 - rng.below(window));
    position = replay(game, sample.record, sample.ply);
  }
  return positions;
}

const Checkpoint& Training::checkpoint() {
  Checkpoint next{checkpoint_.model, trainer_->state()};
  next.model.weights = trainer_->weights();
  next.model.step = progress_.step();
  if (next.model.step > 0) {
    next.model.properties.trained = true;
    next.model.properties.lead_assumes_result = false;
  }
  const auto model = std::make_shared<const Model>(next.model);
  const v1::Accuracy accuracy = measure(model);
  // Weights can be finite and still overflow at the next step, and ReLU hides a NaN from
  // validation.
  if (all_finite(next.trainer_state, kLargestSoundWeight) &&
      std::isfinite(held_out_loss(accuracy))) {
    // New held-out games give a run that stopped early a fresh start.
    if (next.model.step != checkpoint_.model.step ||
        accuracy.sample() != progress_.held_out_sample()) {
      schedule_.note_validation(accuracy, progress_);
      if (progress_.stale_validations() == 0) lowest_ = model;
      failures_in_a_row_ = 0;
    }
    held_out_ = accuracy;
    // The same weights must make the same file again, or they would be judged twice.
    if (!next.model.calibration || next.model.weights != checkpoint_.model.weights)
      next.model.calibration = calibrate(next.model, recent_positions());
    checkpoint_ = std::move(next);
  } else {
    go_back();
  }
  effort_.note(sampler().backlog(), coordinator_ || cores_.is_spent());
  checkpoint_.progress = progress_;
  at_checkpoint_ = true;
  return checkpoint_;
}

v1::RunStatus Training::status() const {
  v1::RunStatus status;
  *status.mutable_progress() = progress_;
  *status.mutable_losses() = losses_;
  *status.mutable_held_out() = held_out_;
  status.set_learning_rate(schedule_.learning_rate(progress_, unix_time()));
  return status;
}

}  // namespace ludus
