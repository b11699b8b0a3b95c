#pragma once

#include "core/train/torch/forward.h"

namespace ludus::training {

// Means over the batch. The auxiliary loss is already weighted.
struct LossTensors {
  at::Tensor policy;
  at::Tensor value;
  at::Tensor auxiliary;
};

LossTensors losses(const Outputs& outputs, const BatchTensors& batch,
                   const TrainerOptions& options);

}  // namespace ludus::training
