#pragma once

#include "core/train/torch/weight_layout.h"

namespace ludus::training {

// Adam with L2, or Muon for the hidden weights and AdamW for the rest. LibTorch's own optimisers
// keep their state where it cannot be saved by name, and it has no Muon. This one works on flat
// buffers, so its number of operations does not grow with the network's depth.
class Optimizer {
 public:
  // `layout` must outlive the optimiser.
  Optimizer(const WeightLayout& layout, const TrainerOptions& options);

  // A step is these two calls. The first makes Muon's gradients orthogonal, which is most of the
  // work, and is the same at every step. Both may change `gradients`.
  void precondition(const at::Tensor& gradients) const;
  void step(const at::Tensor& weights, const at::Tensor& gradients, float learning_rate);
  double steps() const { return steps_; }

  void save_to(Tensors& state) const;
  // Weights that `state` knows nothing of start afresh.
  void restore(const Tensors& state);

 private:
  using Entries = WeightLayout::Entries;

  Entries adam_entries() const { return layout_.between(Update::kAdamWithDecay, Update::kAdam); }
  void adam_step(const at::Tensor& weights, const at::Tensor& gradients, float learning_rate);

  const WeightLayout& layout_;
  TrainerOptions options_;
  at::Tensor momentum_;
  at::Tensor variance_;
  float steps_ = 0;
  // Adam corrects its bias by each tensor's own count of steps, which is lower for a block that
  // was added later.
  std::map<const WeightLayout::Entry*, float> adam_steps_;
};

}  // namespace ludus::training
