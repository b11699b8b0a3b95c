#include "core/train/torch/optimizer.h"

#include <ATen/TensorOperators.h>
#include <ATen/ops/baddbmm.h>

#include <cmath>

namespace ludus::training {
namespace {

using Entry = WeightLayout::Entry;

constexpr double kMomentum = 0.9;
constexpr double kVarianceMomentum = 0.999;
constexpr double kMuonMomentum = 0.95;

constexpr const char* kStepsName = "optimizer/steps";
constexpr const char* kMomentumPrefix = "optimizer/momentum/";
constexpr const char* kVariancePrefix = "optimizer/variance/";

std::string steps_name(const Entry& entry) { return "optimizer/steps/" + entry.parameter.name; }

float count_in(const Tensors& state, const std::string& name, float otherwise) {
  const auto found = state.find(name);
  return found == state.end() ? otherwise : found->second.values.at(0);
}

// Entries of one shape, as a batch of matrices with a row for each output. `buffer` starts where
// the layout does.
at::Tensor as_matrices(const at::Tensor& buffer, WeightLayout::Entries entries) {
  const Entry& first = entries.front();
  const std::int64_t rows = first.parameter.shape[0];
  return buffer.as_strided({std::ssize(entries), rows, first.size / rows},
                           {first.end - first.offset, first.size / rows, 1}, first.offset);
}

// Moves every singular value of each matrix near 1, by the Newton-Schulz iteration that Keller
// Jordan published with Muon.
at::Tensor orthogonalize(const at::Tensor& matrices) {
  if (matrices.size(1) > matrices.size(2)) return orthogonalize(matrices.mT()).mT();
  at::Tensor x = matrices / matrices.square().sum({1, 2}, true).sqrt_().add_(1e-7);
  for (int i = 0; i < 5; ++i) {
    const at::Tensor gram = x.bmm(x.mT());
    x = at::baddbmm(x, at::baddbmm(gram, gram, gram, -4.7750, 2.0315), x, 3.4445);
  }
  return x;
}

}  // namespace

Optimizer::Optimizer(const WeightLayout& layout, const TrainerOptions& options)
    : layout_(layout),
      options_(options),
      momentum_(layout.new_buffer()),
      variance_(layout.new_buffer()) {}

void Optimizer::step(const at::Tensor& weights, const at::Tensor& gradients, float learning_rate) {
  ++steps_;
  const Entries decaying = layout_.between(Update::kMuon, Update::kAdamWithDecay);
  if (options_.optimizer == OptimizerKind::kMuon) {
    slice(weights, decaying).mul_(1 - learning_rate * options_.weight_decay);
    const Entries matrices = layout_.between(Update::kMuon, Update::kMuon);
    slice(weights, matrices).sub_(slice(gradients, matrices), learning_rate);
  } else {
    slice(gradients, decaying).add_(slice(weights, decaying), options_.weight_decay);
  }
  adam_step(weights, gradients, learning_rate);
}

void Optimizer::precondition(const at::Tensor& gradients) const {
  const Entries all = layout_.between(Update::kMuon, Update::kMuon);
  if (all.empty()) return;
  slice(momentum_, all).mul_(kMuonMomentum).add_(slice(gradients, all));
  slice(gradients, all).add_(slice(momentum_, all), kMuonMomentum);  // Nesterov's look-ahead.
  const auto has_same_shape = [](Entries run, const Entry& next) {
    return run.front().parameter.shape == next.parameter.shape;
  };
  for (const Entries alike : runs_of(all, has_same_shape)) {
    const at::Tensor update = orthogonalize(as_matrices(gradients, alike));
    // This is the typical size of Adam's update, so that one learning rate serves both.
    const double size = 0.2 * std::sqrt(std::max(update.size(1), update.size(2)));
    as_matrices(gradients, alike).copy_(update * size);
  }
}

void Optimizer::adam_step(const at::Tensor& weights, const at::Tensor& gradients,
                          float learning_rate) {
  const Entries all = adam_entries();
  const at::Tensor gradient = slice(gradients, all);
  slice(momentum_, all).lerp_(gradient, 1 - kMomentum);
  slice(variance_, all).mul_(kVarianceMomentum).addcmul_(gradient, gradient, 1 - kVarianceMomentum);
  for (const Entry& entry : all) ++adam_steps_[&entry];
  const auto has_same_age = [&](Entries run, const Entry& next) {
    return adam_steps_[&run.front()] == adam_steps_[&next];
  };
  for (const Entries run : runs_of(all, has_same_age)) {
    const double steps = adam_steps_[&run.front()];
    const at::Tensor spread =
        (slice(variance_, run) / (1 - std::pow(kVarianceMomentum, steps))).sqrt_().add_(1e-8);
    slice(weights, run)
        .addcdiv_(slice(momentum_, run), spread, -learning_rate / (1 - std::pow(kMomentum, steps)));
  }
}

void Optimizer::save_to(Tensors& state) const {
  state[kStepsName] = {{1}, {steps_}};
  save(momentum_, layout_.between(Update::kMuon, Update::kAdam), kMomentumPrefix, state);
  save(variance_, adam_entries(), kVariancePrefix, state);
  for (const auto& [entry, steps] : adam_steps_) state[steps_name(*entry)] = {{1}, {steps}};
}

void Optimizer::restore(const Tensors& state) {
  steps_ = count_in(state, kStepsName, 0);
  load(momentum_.zero_(), layout_.between(Update::kMuon, Update::kAdam), kMomentumPrefix, state);
  load(variance_.zero_(), adam_entries(), kVariancePrefix, state);
  for (const Entry& entry : adam_entries()) {
    // A checkpoint may hold one count for all of the weights that it has trained.
    const bool was_trained = state.contains(kVariancePrefix + entry.parameter.name);
    adam_steps_[&entry] = count_in(state, steps_name(entry), was_trained ? steps_ : 0);
  }
}

}  // namespace ludus::training
