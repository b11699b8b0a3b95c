#include "learner/schedule.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/arena/accuracy.h"

namespace ludus {
namespace {

constexpr double kRateAfterCooldown = 0.03;

}  // namespace

double Schedule::end_of_training() const {
  const double length = time_limit_->deadline - time_limit_->start;
  const double reserve = std::clamp(length * (settings_.gates_on_loss ? 0.005 : 0.02), 3.0, 300.0);
  return time_limit_->deadline - std::min(reserve, length / 3);
}

double Schedule::share_of_plan(const v1::Progress& progress) const {
  const TrainingSettings& training = settings_.training;
  double share = training.steps > 0 ? static_cast<double>(progress.step()) / training.steps : 0;
  if (training.epochs > 0 && !settings_.plays_itself && progress.epoch_positions() > 0) {
    const double epochs = progress.epoch() +
                          static_cast<double>(progress.epoch_offset()) / progress.epoch_positions();
    share = std::max(share, epochs / training.epochs);
  }
  return std::min(share, 1.0);
}

double Schedule::learning_rate(const v1::Progress& progress, double now) const {
  const TrainingSettings& training = settings_.training;
  const double peak = progress.warm_start() && !settings_.plays_itself ? training.fine_tune_rate
                                                                       : training.learning_rate;
  const double floor = std::min(peak, training.min_rate);
  double rate = peak;
  if (training.schedule == RateSchedule::kCosine)
    rate = std::lerp(floor, peak, (1 + std::cos(std::numbers::pi * share_of_plan(progress))) / 2);
  rate *= settings_.stages.at(progress.step()).rate_factor * std::pow(0.5, progress.halvings());
  // The cooldown depends on this call's --for, and is not saved, so a resumed run learns at the
  // full rate again.
  if (time_limit_ && training.cooldown > 0) {
    const double time_left = (end_of_training() - now) / (end_of_training() - time_limit_->start);
    rate *= std::lerp(kRateAfterCooldown, 1.0, std::clamp(time_left / training.cooldown, 0.0, 1.0));
  }
  return std::max(rate, floor) *
         std::min(1.0, (progress.step() + 1.0) / (training.warmup_steps + 1));
}

std::optional<std::string> Schedule::end(const v1::Progress& progress, double now) const {
  const int patience = settings_.training.stop_patience;
  if (time_limit_ && now >= end_of_training()) return "the time is up";
  if (share_of_plan(progress) >= 1) return "the planned steps or epochs are done";
  if (!settings_.plays_itself && patience > 0 &&
      std::cmp_greater_equal(progress.stale_validations(), patience)) {
    return fmt::format("held-out loss has not fallen in {} validations", patience);
  }
  return std::nullopt;
}

void Schedule::note_validation(const v1::Accuracy& held_out, v1::Progress& progress) const {
  if (held_out.positions() == 0) return;
  if (held_out.sample() != progress.held_out_sample() ||
      held_out_loss(held_out) < progress.lowest_loss()) {
    progress.set_held_out_sample(held_out.sample());
    progress.set_lowest_loss(held_out_loss(held_out));
    progress.set_stale_validations(0);
    return;
  }
  progress.set_stale_validations(progress.stale_validations() + 1);
  if (settings_.training.schedule == RateSchedule::kPlateau &&
      progress.stale_validations() % settings_.training.plateau_patience == 0) {
    progress.set_halvings(progress.halvings() + 1);
  }
}

}  // namespace ludus
