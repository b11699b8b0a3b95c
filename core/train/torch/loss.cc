#include "core/train/torch/loss.h"

#include <ATen/TensorOperators.h>
#include <ATen/ops/cat.h>
#include <ATen/ops/huber_loss.h>
#include <ATen/ops/softplus.h>
#include <ATen/ops/zeros.h>

namespace ludus::training {
namespace {

at::Tensor cross_entropy(const at::Tensor& logits, const at::Tensor& target) {
  return -(target * logits.log_softmax(1)).sum(1, true);
}

at::Tensor yes_or_no_loss(const at::Tensor& logits, const at::Tensor& target) {
  return at::softplus(logits) - target * logits;
}

// In both policy losses, slots are moved up by one, so that "no slot" reads a column of zeros.

// Over the legal moves alone: no capacity goes into learning the rules.
at::Tensor whole_move_loss(const at::Tensor& policy, const at::Tensor& slots,
                           const at::Tensor& target) {
  const at::Tensor padded = at::cat({at::zeros({policy.size(0), 1}, policy.options()), policy}, 1);
  const at::Tensor logits =
      padded.gather(1, slots).view({target.size(0), target.size(1), -1}).sum(2);
  return cross_entropy(logits.masked_fill(target < 0, -1e4), target.clamp_min(0)).mean();
}

// The sum of each head's own cross-entropy.
at::Tensor factored_loss(const std::vector<at::Tensor>& heads, const at::Tensor& slots,
                         const at::Tensor& target) {
  if (heads.empty()) return at::zeros({}, target.options());
  std::int64_t width = 1;
  for (const at::Tensor& head : heads) width += head.size(1);
  const at::Tensor shares =
      target.clamp_min(0).repeat_interleave(slots.size(1) / target.size(1), 1);
  const at::Tensor by_slot =
      at::zeros({target.size(0), width}, target.options()).scatter_add_(1, slots, shares);
  at::Tensor loss = at::zeros({}, target.options());
  std::int64_t offset = 1;
  for (const at::Tensor& head : heads) {
    const at::Tensor part = by_slot.narrow(1, offset, head.size(1));
    loss =
        loss + (head.size(1) == 1 ? yes_or_no_loss(head, part) : cross_entropy(head, part)).mean();
    offset += head.size(1);
  }
  return loss;
}

at::Tensor value_error(const at::Tensor& head, const at::Tensor& value, const at::Tensor& draw,
                       const TrainerOptions& options) {
  if (head.size(1) > 1)
    return cross_entropy(head, at::cat({(1 - draw + value) / 2, draw, (1 - draw - value) / 2}, 1));
  if (options.value_loss == ValueLoss::kLogistic) return yes_or_no_loss(2 * head, (value + 1) / 2);
  if (options.value_loss == ValueLoss::kSquared) return (head.tanh() - value).square();
  // Doubled, so that a small error counts as its square.
  return 2 * at::huber_loss(head.tanh(), value, at::Reduction::None, options.huber_delta);
}

}  // namespace

LossTensors losses(const Outputs& outputs, const BatchTensors& batch,
                   const TrainerOptions& options) {
  const at::Tensor slots = batch.slots.to(at::kLong) + 1;
  LossTensors loss;
  loss.policy = outputs.policy.size() == 1 ? whole_move_loss(outputs.policy[0], slots, batch.policy)
                                           : factored_loss(outputs.policy, slots, batch.policy);
  loss.value =
      (value_error(outputs.value, batch.value, batch.draw, options) * batch.value_weight).mean();
  at::Tensor auxiliary = at::zeros({1, 1}, batch.value.options());
  if (outputs.ownership.defined()) {
    // tanh(x) is the expected owner when sigmoid(2x) is the probability of owning.
    const at::Tensor error = yes_or_no_loss(2 * outputs.ownership, (batch.ownership + 1) / 2);
    auxiliary = auxiliary + options.ownership_weight * error.mean(1, true);
  }
  if (outputs.score.defined()) {
    auxiliary = auxiliary + options.score_weight * (outputs.score - batch.score).square();
  }
  loss.auxiliary = (auxiliary * batch.territory_weight).mean();
  return loss;
}

}  // namespace ludus::training
