#include "core/train/torch/optimizer.h"

#include <ATen/TensorOperators.h>
#include <ATen/core/grad_mode.h>
#include <ATen/ops/addmm.h>
#include <ATen/ops/zeros.h>
#include <ATen/ops/zeros_like.h>

#include <cmath>

namespace ludus::training {
namespace {

constexpr double kMomentum = 0.9;
constexpr double kVarianceMomentum = 0.999;
constexpr double kMuonMomentum = 0.95;

// Moves every singular value of a matrix near 1, by the Newton-Schulz iteration that Keller Jordan
// published with Muon.
at::Tensor orthogonalize(const at::Tensor& matrix) {
  if (matrix.size(0) > matrix.size(1)) return orthogonalize(matrix.t()).t();
  at::Tensor x = matrix / (matrix.norm() + 1e-7);
  for (int i = 0; i < 5; ++i) {
    const at::Tensor gram = x.mm(x.t());
    x = at::addmm(x, at::addmm(gram, gram, gram, -4.7750, 2.0315), x, 3.4445);
  }
  return x;
}

// Scaled to the typical size of Adam's update, so that one learning rate serves both.
at::Tensor muon_update(const at::Tensor& gradient, at::Tensor& momentum) {
  momentum.mul_(kMuonMomentum).add_(gradient);
  const at::Tensor ahead = gradient.add(momentum, kMuonMomentum).flatten(1);
  const double size = 0.2 * std::sqrt(std::max(ahead.size(0), ahead.size(1)));
  return (orthogonalize(ahead) * size).reshape(gradient.sizes());
}

at::Tensor adam_update(const at::Tensor& gradient, at::Tensor& momentum, at::Tensor& variance,
                       double steps) {
  momentum.lerp_(gradient, 1 - kMomentum);
  variance.mul_(kVarianceMomentum).addcmul_(gradient, gradient, 1 - kVarianceMomentum);
  const at::Tensor spread =
      (variance / (1 - std::pow(kVarianceMomentum, steps))).sqrt_().add_(1e-8);
  return momentum / spread.mul_(1 - std::pow(kMomentum, steps));
}

}  // namespace

Optimizer::Optimizer(const std::vector<Parameter>& parameters, const NamedTensors& weights,
                     const TrainerOptions& options)
    : steps_(at::zeros({1})), options_(options) {
  for (const Parameter& parameter : parameters) {
    const at::Tensor& weight = weights.at(parameter.name);
    if (!weight.requires_grad()) continue;
    const bool is_matrix = parameter.role == Parameter::Role::kWeight;
    const bool muon = options.muon && is_matrix && parameter.is_hidden;
    slots_.push_back({parameter.name, weight, at::zeros_like(weight),
                      muon ? at::Tensor() : at::zeros_like(weight), is_matrix, at::zeros({1})});
  }
}

void Optimizer::step(float learning_rate) {
  const at::NoGradGuard no_grad;
  steps_.add_(1);
  for (Slot& slot : slots_) {
    const at::Tensor gradient = std::exchange(slot.weight.mutable_grad(), {});
    if (!gradient.defined()) continue;
    const double steps = ++*slot.steps.data_ptr<float>();
    if (slot.decays && options_.muon) slot.weight.mul_(1 - learning_rate * options_.weight_decay);
    if (slot.decays && !options_.muon) gradient.add_(slot.weight, options_.weight_decay);
    slot.weight.sub_(slot.variance.defined()
                         ? adam_update(gradient, slot.momentum, slot.variance, steps)
                         : muon_update(gradient, slot.momentum),
                     learning_rate);
  }
}

NamedTensors Optimizer::state() const {
  NamedTensors state{{"optimizer/steps", steps_}};
  for (const Slot& slot : slots_) {
    state["optimizer/momentum/" + slot.name] = slot.momentum;
    if (!slot.variance.defined()) continue;
    state["optimizer/variance/" + slot.name] = slot.variance;
    state["optimizer/steps/" + slot.name] = slot.steps;
  }
  return state;
}

void Optimizer::restore(const Tensors& saved) {
  for (const auto& [name, tensor] : state()) {
    tensor.zero_();
    if (saved.contains(name)) copy_into(tensor, saved.at(name));
  }
  // A checkpoint may hold one count for all of its weights.
  for (const Slot& slot : slots_) {
    if (saved.contains("optimizer/variance/" + slot.name) &&
        !saved.contains("optimizer/steps/" + slot.name))
      slot.steps.copy_(steps_);
  }
}

}  // namespace ludus::training
