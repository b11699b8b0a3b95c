#include "core/arena/accuracy.h"

namespace ludus {

void AccuracyMeter::add(const Prediction& prediction) {
  ++positions_;
  policy_loss_.add(prediction.policy_loss);
  top1_.add(prediction.rank == 0);
  top5_.add(prediction.rank < 5);
  if (!prediction.result) return;
  const double error = prediction.value - *prediction.result;
  value_error_.add(error * error);
  if (*prediction.result != 0) value_sign_.add(prediction.value * *prediction.result > 0);
}

v1::Accuracy AccuracyMeter::accuracy() const {
  v1::Accuracy result;
  result.set_positions(positions_);
  result.set_policy_loss(policy_loss_.value());
  result.set_top1(top1_.value());
  result.set_top5(top5_.value());
  result.set_value_mse(value_error_.value());
  result.set_value_sign(value_sign_.value());
  return result;
}

}  // namespace ludus
