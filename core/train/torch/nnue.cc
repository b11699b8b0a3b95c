#include "core/train/torch/nnue.h"

#include <ATen/TensorOperators.h>
#include <ATen/ops/empty.h>
#include <torch/csrc/autograd/custom_function.h>

#include "core/train/kernels/float_nnue.h"
#include "core/train/torch/boards.h"

namespace ludus::training {
namespace {

using torch::autograd::AutogradContext;
using torch::autograd::variable_list;

// A share's rows of a contiguous matrix.
std::span<float> rows_in(const at::Tensor& matrix, const Share& share) {
  auto* values = matrix.data_ptr<float>();
  return {values + share.first * matrix.size(1), values + share.end * matrix.size(1)};
}

float_nnue::Positions positions_in(const at::Tensor& inputs, const Share& share, int listed) {
  return {rows_in(inputs, share), static_cast<int>(inputs.size(1)), listed};
}

float_nnue::Layers layers_of(const at::Tensor& hidden, const at::Tensor& bias,
                             const at::Tensor& outputs) {
  return {static_cast<int>(hidden.size(0)), static_cast<int>(hidden.size(1)),
          hidden.data_ptr<float>(), bias.data_ptr<float>(), outputs.data_ptr<float>()};
}

// Room for each share's own gradient of a weight.
at::Tensor parts_of(const at::Tensor& weight, int shares) {
  std::vector<std::int64_t> sizes = weight.sizes().vec();
  sizes.insert(sizes.begin(), shares);
  return weight.new_zeros(sizes);
}

struct SelectedOutput : torch::autograd::Function<SelectedOutput> {
  static at::Tensor forward(AutogradContext* context, const at::Tensor& inputs,
                            const at::Tensor& hidden, const at::Tensor& bias,
                            const at::Tensor& outputs, int listed) {
    const at::Tensor sums = at::empty({inputs.size(0), outputs.size(1)}, inputs.options());
    at::Tensor values = at::empty({inputs.size(0), 1}, inputs.options());
    share_out(inputs, [&](const Share& share) {
      float_nnue::evaluate(positions_in(inputs, share, listed), layers_of(hidden, bias, outputs),
                           rows_in(sums, share).data(), rows_in(values, share).data());
    });
    context->save_for_backward({inputs, hidden, bias, outputs, sums});
    context->saved_data["listed"] = listed;
    return values;
  }

  static variable_list backward(AutogradContext* context, const variable_list& gradients) {
    const variable_list saved = context->get_saved_variables();
    const at::Tensor& inputs = saved[0];
    const auto listed = static_cast<int>(context->saved_data["listed"].toInt());
    const at::Tensor of_values = gradients[0].contiguous();
    const at::Tensor of_hidden = parts_of(saved[1], shares_of(inputs));
    const at::Tensor of_bias = parts_of(saved[2], shares_of(inputs));
    const at::Tensor of_outputs = parts_of(saved[3], shares_of(inputs));
    share_out(inputs, [&](const Share& share) {
      const int own = share.number;
      float_nnue::add_gradients(positions_in(inputs, share, listed),
                                layers_of(saved[1], saved[2], saved[3]),
                                rows_in(saved[4], share).data(), rows_in(of_values, share).data(),
                                layers_of(of_hidden[own], of_bias[own], of_outputs[own]));
    });
    return {at::Tensor(), of_hidden.sum(0), of_bias.sum(0), of_outputs.sum(0), at::Tensor()};
  }
};

}  // namespace

at::Tensor selected_output(const at::Tensor& inputs, int listed, const at::Tensor& hidden,
                           const at::Tensor& bias, const at::Tensor& outputs) {
  return SelectedOutput::apply(inputs.contiguous(), hidden, bias, outputs, listed);
}

}  // namespace ludus::training
