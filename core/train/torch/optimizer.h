#pragma once

#include "core/train/torch/forward.h"
#include "core/train/trainer.h"

namespace ludus::training {

// Adam with L2, or Muon for the hidden weights and AdamW for the rest. LibTorch's own optimisers
// keep their state where it cannot be saved by name, and it has no Muon.
class Optimizer {
 public:
  // `weights` must outlive the optimiser.
  Optimizer(const std::vector<Parameter>& parameters, const NamedTensors& weights,
            const TrainerOptions& options);

  // Uses up the gradients.
  void step(float learning_rate);
  double steps() const { return steps_.item<double>(); }

  NamedTensors state() const;
  // Weights that `saved` knows nothing of start afresh.
  void restore(const Tensors& saved);

 private:
  struct Slot {
    std::string name;
    at::Tensor weight;
    at::Tensor momentum;
    at::Tensor variance;  // Undefined under Muon.
    bool decays;
    // Adam corrects its bias by this count, which is lower for a block that was added later.
    at::Tensor steps;
  };

  std::vector<Slot> slots_;
  at::Tensor steps_;
  TrainerOptions options_;
};

}  // namespace ludus::training
