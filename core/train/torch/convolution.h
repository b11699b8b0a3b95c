#pragma once

#include <ATen/core/Tensor.h>

namespace ludus::training {

bool suits_winograd(const at::Tensor& boards, const at::Tensor& kernels);

// What conv2d does with a padding of 1, for boards that are fp32, channels last and on a processor
// with AVX2.
at::Tensor winograd_convolution(const at::Tensor& boards, const at::Tensor& kernels);

bool suits_pointwise(const at::Tensor& kernels);

// The same for kernels of 1×1. The bias may be undefined.
at::Tensor pointwise_convolution(const at::Tensor& boards, const at::Tensor& kernels,
                                 const at::Tensor& bias);

}  // namespace ludus::training
