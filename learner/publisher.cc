#include "learner/publisher.h"

#include "core/arena/accuracy.h"
#include "core/util/hash.h"
#include "core/util/log.h"
#include "learner/validation.h"

namespace ludus {

std::string Publisher::publish(const Model& model, v1::Candidate candidate, int threads) {
  std::string bytes = model.serialize();
  replace_file(folder_.latest_model(), bytes);
  model_ = std::make_shared<const Model>(model);
  candidate_ = std::move(candidate);
  candidate_.set_id(sha256_hex(bytes));
  candidate_.set_step(model.step);
  note_drift();
  measure_beside_best(threads);
  registry_sync_.offer(candidate_, std::move(bytes));
  return candidate_.id();
}

void Publisher::keep_comparable(int threads) {
  if (model_ && measure_beside_best(threads)) registry_sync_.offer(candidate_, model_->serialize());
}

std::optional<v1::Candidate> Publisher::rival() const {
  if (!role_.preset.gates_on_loss() || registry_sync_.has_verdict(candidate_.id()))
    return std::nullopt;
  const std::optional<v1::Candidate> best = registry_sync_.best();
  return best && !baseline_for(candidate_, *best) ? best : std::nullopt;
}

bool Publisher::measure_beside_best(int threads) {
  const std::optional<v1::Candidate> best = rival();
  if (!best) return false;
  const std::optional<std::string> bytes = folder_.model(*best);
  if (!bytes) return false;
  const auto other = std::make_shared<const Model>(Model::parse(*bytes, role_.game));
  const std::vector<v1::Accuracy> both =
      validate({model_, other}, replay_buffer_, ValidationSettings::of(role_.preset), threads,
               role_.device, labeler_);
  *candidate_.mutable_held_out() = both[0];
  candidate_.mutable_baseline()->set_id(best->id());
  *candidate_.mutable_baseline()->mutable_held_out() = both[1];
  return true;
}

void Publisher::note_drift() const {
  const std::optional<Calibration>& calibration = model_->calibration;
  if (!calibration) return;
  role_.monitor.gauge("int8_drift", "How far the newest model's outputs in int8 are from fp32")
      .Set(calibration->drift);
  if (!calibration->is_sound())
    log::warn("step {} drifts by {:.3f} in int8, so it runs without", model_->step,
              calibration->drift);
}

}  // namespace ludus
