#pragma once

#include "core/train/torch/tensors.h"

namespace ludus::training {

// The value head of an NNUE, by Ludus's own kernels. The tensors must be fp32 and on the processor.
// `listed` is the length of each side's list of features.
at::Tensor nnue_value(const at::Tensor& inputs, int listed, const NamedTensors& weights);

}  // namespace ludus::training
