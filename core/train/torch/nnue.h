#pragma once

#include "core/train/torch/tensors.h"

namespace ludus::training {

// float_nnue's kernel, with its gradients. The tensors must be fp32 and on the processor.
at::Tensor selected_output(const at::Tensor& inputs, int listed, const at::Tensor& hidden,
                           const at::Tensor& bias, const at::Tensor& outputs);

}  // namespace ludus::training
