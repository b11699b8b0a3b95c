#pragma once

#include <ATen/core/Tensor.h>

namespace ludus::training {

constexpr double kNormMomentum = 0.1;

struct Norm {
  at::Tensor scale;
  at::Tensor bias;
  at::Tensor mean;  // This and the variance are running averages.
  at::Tensor variance;
};

// What batch_norm does in training, then adding `skip` if it is defined, and relu: in half as many
// passes over memory. For boards that are fp32 and on the processor.
at::Tensor fused_norm_and_relu(const at::Tensor& boards, const Norm& norm, const at::Tensor& skip);

}  // namespace ludus::training
