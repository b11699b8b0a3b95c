#include "core/train/torch/convolution.h"

#include <ATen/TensorOperators.h>
#include <ATen/ops/empty.h>
#include <ATen/ops/zeros.h>
#include <torch/csrc/autograd/custom_function.h>

#include "core/inference/x86/tiling.h"
#include "core/train/kernels/float_convolution.h"
#include "core/train/kernels/float_product.h"
#include "core/train/torch/boards.h"

namespace ludus::training {
namespace {

using torch::autograd::AutogradContext;
using torch::autograd::variable_list;

at::Tensor convolve(const at::Tensor& input, const at::Tensor& any_kernels) {
  const at::Tensor kernels = any_kernels.contiguous();
  const Boards from = boards_of(input);
  const auto filters = static_cast<int>(kernels.size(0));
  at::Tensor output = at::empty({from.count, filters, from.shape.rows, from.shape.columns},
                                input.options(), at::MemoryFormat::ChannelsLast);
  share_out(input, [&](const Share& share) {
    float_convolution::convolve(share.of(input), kernels.data_ptr<float>(), filters,
                                share.into(output));
  });
  return output;
}

at::Tensor kernel_gradient(const at::Tensor& input, const at::Tensor& gradient) {
  const at::Tensor parts =
      at::empty({shares_of(input), gradient.size(1), input.size(1), 3, 3}, input.options());
  share_out(input, [&](const Share& share) {
    float_convolution::kernel_gradient(share.of(input), share.of(gradient),
                                       parts[share.number].data_ptr<float>());
  });
  return parts.sum(0);
}

struct Winograd : torch::autograd::Function<Winograd> {
  static at::Tensor forward(AutogradContext* context, const at::Tensor& input,
                            const at::Tensor& kernels) {
    context->save_for_backward({input, kernels});
    return convolve(input, kernels);
  }

  static variable_list backward(AutogradContext* context, const variable_list& gradients) {
    const variable_list saved = context->get_saved_variables();
    const at::Tensor gradient = gradients[0].contiguous(at::MemoryFormat::ChannelsLast);
    at::Tensor of_kernels = kernel_gradient(saved[0], gradient);
    if (!saved[0].requires_grad()) return {at::Tensor(), of_kernels};
    return {convolve(gradient, saved[1].flip({2, 3}).transpose(0, 1)), of_kernels};
  }
};

// Multiplies each cell's channels by a matrix with a row for each of them.
at::Tensor mix_channels(const at::Tensor& input, const at::Tensor& matrix) {
  const Boards from = boards_of(input);
  const auto filters = static_cast<int>(matrix.size(1));
  const int padded = chunks(filters, float_product::kColumnsAtOnce) * float_product::kColumnsAtOnce;
  const at::Tensor right = at::zeros({matrix.size(0), padded}, matrix.options());
  right.narrow(1, 0, filters).copy_(matrix);
  at::Tensor output = at::empty({from.count, padded, from.shape.rows, from.shape.columns},
                                input.options(), at::MemoryFormat::ChannelsLast);
  share_out(input, [&](const Share& share) {
    const Boards part = share.of(input);
    float_product::multiply_all({part.values, part.shape.channels}, right.data_ptr<float>(),
                                {part.cells(), part.shape.channels, padded}, share.into(output));
  });
  // It must be no view, or autograd would not let the next layer change it in place.
  if (padded == filters) return output;
  return output.narrow(1, 0, filters).clone(at::MemoryFormat::ChannelsLast);
}

at::Tensor matrix_gradient(const at::Tensor& input, const at::Tensor& gradient) {
  const at::Tensor parts =
      at::empty({shares_of(input), gradient.size(1), input.size(1)}, input.options());
  share_out(input, [&](const Share& share) {
    const Boards from = share.of(input);
    float_product::multiply_all({share.of(gradient).values, 1, gradient.size(1)}, from.values,
                                {gradient.size(1), from.cells(), from.shape.channels},
                                parts[share.number].data_ptr<float>());
  });
  return parts.sum(0);
}

struct Pointwise : torch::autograd::Function<Pointwise> {
  static at::Tensor forward(AutogradContext* context, const at::Tensor& input,
                            const at::Tensor& matrix) {
    context->save_for_backward({input, matrix});
    return mix_channels(input, matrix.t());
  }

  static variable_list backward(AutogradContext* context, const variable_list& gradients) {
    const variable_list saved = context->get_saved_variables();
    const at::Tensor gradient = gradients[0].contiguous(at::MemoryFormat::ChannelsLast);
    return {mix_channels(gradient, saved[1]), matrix_gradient(saved[0], gradient)};
  }
};

}  // namespace

bool suits_winograd(const at::Tensor& boards, const at::Tensor& kernels) {
  const auto filters = static_cast<int>(kernels.size(0));
  const auto channels = static_cast<int>(kernels.size(1));
  // NOLINTNEXTLINE(readability-suspicious-call-argument): the input's gradient runs backwards.
  const bool goes_back = !boards.requires_grad() || float_convolution::suits(filters, channels);
  return kernels.size(2) == 3 && float_convolution::suits(channels, filters) && goes_back;
}

at::Tensor winograd_convolution(const at::Tensor& boards, const at::Tensor& kernels) {
  return Winograd::apply(boards, kernels);
}

bool suits_pointwise(const at::Tensor& kernels) {
  // The kernel counts on the matrix staying in the first cache.
  constexpr int kMostWeights = 8192;
  return kernels.size(2) == 1 && kernels.size(1) % float_product::kColumnsAtOnce == 0 &&
         kernels.numel() <= kMostWeights;
}

at::Tensor pointwise_convolution(const at::Tensor& boards, const at::Tensor& kernels,
                                 const at::Tensor& bias) {
  const at::Tensor y = Pointwise::apply(boards, kernels.flatten(1));
  return bias.defined() ? y + bias.view({-1, 1, 1}) : y;
}

}  // namespace ludus::training
