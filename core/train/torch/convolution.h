#pragma once

#include <ATen/core/Tensor.h>

namespace ludus::training {

bool suits_winograd(const at::Tensor& boards, const at::Tensor& kernels);

// What conv2d does with a padding of 1, for boards that are fp32, channels last and on a processor
// with AVX2.
at::Tensor winograd_convolution(const at::Tensor& boards, const at::Tensor& kernels);

}  // namespace ludus::training
