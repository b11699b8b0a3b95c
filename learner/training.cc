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
      checkpoint_(std::make_shared<Checkpoint>(std::move(start))),
      device_(device),
      cores_(thread_budget(preset)) {
  use_ranks(nullptr);
  labeler_ = loader_->labeler();
}

void Training::use_ranks(std::unique_ptr<RankCoordinator> coordinator) {
  loader_.reset();
  trainer_.reset();
  coordinator_ = std::move(coordinator);
  progress_ = checkpoint_->progress;
  options_ = trainer_options(preset_, progress_.step(), device_,
                             coordinator_ ? &coordinator_->group() : nullptr);
  options_.freeze_norm |= checkpoint_->model.properties.frozen_norms;
  load(checkpoint_);
  loader_.emplace(replay_buffer_, preset_, checkpoint_->model, progress_, device_,
                  coordinator_.get());
}

void Training::load(std::shared_ptr<const Checkpoint> state) {
  if (trainer_ && state->model.graph == shape_.graph) {
    trainer_->restore(state->trainer_state);
  } else {
    trainer_ = make_trainer(state->model.graph, state->trainer_state, options_);
  }
  shape_ = state->model;
  shape_.weights.clear();
  shape_.calibration.reset();
  held_ = std::move(state);
}

// The network grows, and the other ranks are brought in step, only where a copy of it is at hand.
void Training::prepare_steps() {
  if (std::optional<Checkpoint> larger = grown(*held_, preset_)) {
    load(std::make_shared<Checkpoint>(std::move(*larger)));
    log::info("the network grows to {} blocks of {} filters at step {}",
              shape_.properties.network->blocks, shape_.properties.network->filters, shape_.step);
  }
  if (coordinator_) coordinator_->resume_from(*held_);
  held_.reset();
}

void Training::step() {
  if (held_) prepare_steps();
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
            checkpoint_->model.step);
  load(checkpoint_);
  progress_.set_halvings(progress_.halvings() + 1);
}

// Self-play keeps changing the held-out positions, so the loss to beat is measured again on them.
v1::Accuracy Training::measure(const SharedModel& model, Review& review) const {
  std::vector models = {model};
  if (preset_.plays_itself() && preset_.training.schedule == RateSchedule::kPlateau)
    models.push_back(review.lowest);
  const std::vector<v1::Accuracy> found = validate(
      models, replay_buffer_, ValidationSettings::of(preset_), review.threads, device_, labeler_);
  if (found.size() > 1) {
    review.checkpoint->progress.set_held_out_sample(found[1].sample());
    review.checkpoint->progress.set_lowest_loss(held_out_loss(found[1]));
  }
  return found[0];
}

Positions Training::recent_positions(const Model& model) const {
  constexpr std::uint64_t kRecent = 20'000;
  const Game& game = *model.game;
  const Pool pool = preset_.plays_itself() ? Pool::kSelfPlay : Pool::kRecords;
  const ReplayBuffer::Range range = replay_buffer_.range(pool);
  if (range.size() < kCalibrationPositions) return random_positions(game, kCalibrationPositions);
  const std::uint64_t window =
      preset_.plays_itself() ? std::min(range.size(), kRecent) : range.size();
  Rng rng(model.step);
  Positions positions(kCalibrationPositions);
  for (auto& position : positions) {
    const Sample sample = replay_buffer_.sample(pool, range.end - 1 - rng.below(window));
    position = replay(game, sample.record, sample.ply);
  }
  return positions;
}

Training::Review Training::snapshot() {
  Checkpoint next{shape_, trainer_->state(), progress_};
  for (const Parameter& parameter : shape_.graph.parameters())
    next.model.weights[parameter.name] = next.trainer_state.at(parameter.name);
  next.model.step = progress_.step();
  if (next.model.step > 0) {
    next.model.properties.trained = true;
    next.model.properties.lead_assumes_result = false;
  }
  effort_.note(sampler().backlog(), coordinator_ || device_.gpu || cores_.is_spent());
  // Weights can be finite and still overflow at the next step, and ReLU hides a NaN from
  // validation.
  const bool is_sound = all_finite(next.trainer_state, kLargestSoundWeight);
  const auto copy = std::make_shared<Checkpoint>(std::move(next));
  if (is_sound) held_ = copy;
  return {copy, checkpoint_, lowest_, options_.threads, progress_.halvings(), is_sound, held_out_};
}

void Training::examine(Review& review) const {
  // The snapshot itself stays as it is, since the next step may read it.
  review.checkpoint = std::make_shared<Checkpoint>(*review.checkpoint);
  Checkpoint& next = *review.checkpoint;
  const Checkpoint& previous = *review.previous;
  const auto model = std::make_shared<const Model>(next.model);
  const v1::Accuracy held_out = review.is_sound ? measure(model, review) : v1::Accuracy();
  review.is_sound = review.is_sound && std::isfinite(held_out_loss(held_out));
  if (!review.is_sound) {
    next = {previous.model, previous.trainer_state, next.progress};
    next.progress.set_halvings(review.halvings + 1);
    return;
  }
  review.held_out = held_out;
  // New held-out games give a run that stopped early a fresh start.
  if (next.model.step != previous.model.step ||
      review.held_out.sample() != next.progress.held_out_sample()) {
    schedule_.note_validation(review.held_out, next.progress);
    if (next.progress.stale_validations() == 0) review.lowest = model;
  }
  // The same weights must make the same file again, or they would be judged twice.
  if (next.model.weights == previous.model.weights)
    next.model.calibration = previous.model.calibration;
  if (!next.model.calibration)
    next.model.calibration = calibrate(next.model, recent_positions(next.model));
}

void Training::adopt(const Review& review) {
  const bool has_trained = review.checkpoint->model.step != checkpoint_->model.step;
  checkpoint_ = review.checkpoint;
  if (!review.is_sound) {
    go_back();
    return;
  }
  const v1::Progress& found = checkpoint_->progress;
  progress_.set_held_out_sample(found.held_out_sample());
  progress_.set_lowest_loss(found.lowest_loss());
  progress_.set_stale_validations(found.stale_validations());
  progress_.set_halvings(progress_.halvings() + found.halvings() - review.halvings);
  lowest_ = review.lowest;
  held_out_ = review.held_out;
  if (has_trained) failures_in_a_row_ = 0;
}

const Checkpoint& Training::checkpoint() {
  Review review = snapshot();
  examine(review);
  adopt(review);
  return *checkpoint_;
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
