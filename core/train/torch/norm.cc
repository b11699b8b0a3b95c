#include "core/train/torch/norm.h"

#include <ATen/TensorOperators.h>
#include <ATen/ops/empty_like.h>
#include <ATen/ops/zeros.h>
#include <torch/csrc/autograd/custom_function.h>

#include "core/model/graph.h"
#include "core/train/kernels/float_norm.h"
#include "core/train/torch/boards.h"

namespace ludus::training {
namespace {

using torch::autograd::AutogradContext;
using torch::autograd::variable_list;

at::Tensor channels_last(const at::Tensor& boards) {
  return boards.contiguous(at::MemoryFormat::ChannelsLast);
}

const float* floats(const at::Tensor& tensor) { return tensor.data_ptr<float>(); }

// The means of two things for each channel, in doubles. `add` adds one share's sums of them.
std::pair<at::Tensor, at::Tensor> channel_means(const at::Tensor& x, auto add) {
  const at::Tensor sums = at::zeros({shares_of(x), 2, x.size(1)}, at::kDouble);
  share_out(x, [&](const Share& share) {
    double* first = sums.data_ptr<double>() + share.number * sums.stride(0);
    add(share, first, first + x.size(1));
  });
  const at::Tensor means = sums.sum(0) / boards_of(x).cells();
  return {means[0], means[1]};
}

void update_averages(const Norm& norm, const at::Tensor& mean, const at::Tensor& variance,
                     double cells) {
  const at::Tensor unbiased = variance * (cells / std::max(cells - 1, 1.0));
  norm.mean.lerp_(mean.to(at::kFloat), kNormMomentum);
  norm.variance.lerp_(unbiased.to(at::kFloat), kNormMomentum);
}

struct FusedNorm : torch::autograd::Function<FusedNorm> {
  // Autograd sees only the arguments that are tensors, and refuses one that is undefined. So the
  // scale and the bias come apart from the norm too, and no skip is an empty one.
  static at::Tensor forward(AutogradContext* context, const at::Tensor& x, const at::Tensor& scale,
                            const at::Tensor& bias, const at::Tensor& skip, const Norm& norm) {
    const auto [mean, square] =
        channel_means(x, [&](const Share& share, double* sums, double* squares) {
          float_norm::add_moments(share.of(x), sums, squares);
        });
    const at::Tensor variance = (square - mean * mean).clamp_min(0);
    update_averages(norm, mean, variance, static_cast<double>(boards_of(x).cells()));
    const at::Tensor inverse_spread = (variance + kNormEpsilon).rsqrt();
    const at::Tensor factors = (scale * inverse_spread).to(at::kFloat);
    const at::Tensor offsets = (bias - factors * mean).to(at::kFloat);
    const bool skips = skip.numel() > 0;
    at::Tensor y = at::empty_like(x);
    share_out(x, [&](const Share& share) {
      float_norm::apply(share.of(x), floats(factors), floats(offsets),
                        skips ? share.of(skip).values : nullptr, share.into(y));
    });
    context->save_for_backward({x, y, mean, inverse_spread, factors});
    context->saved_data["skips"] = skips;
    return y;
  }

  static variable_list backward(AutogradContext* context, const variable_list& gradients) {
    const variable_list saved = context->get_saved_variables();
    const auto [x, y, mean, inverse_spread, factors] =
        std::tie(saved[0], saved[1], saved[2], saved[3], saved[4]);
    const at::Tensor passed = at::empty_like(x);
    const auto [of_bias, product] = pass_back(x, y, channels_last(gradients[0]), passed);
    const at::Tensor of_scale = (product - of_bias * mean) * inverse_spread;
    const at::Tensor slopes = -factors * of_scale * inverse_spread;
    const at::Tensor offsets = -factors * of_bias - slopes * mean;
    const bool skips = context->saved_data["skips"].toBool();
    const at::Tensor of_x = skips ? at::empty_like(x) : passed;
    input_gradient(x, passed, {factors, slopes.to(at::kFloat), offsets.to(at::kFloat)}, of_x);
    const auto total = [cells = boards_of(x).cells()](const at::Tensor& means) {
      return (means * cells).to(at::kFloat);
    };
    return {of_x, total(of_scale), total(of_bias), skips ? passed : at::Tensor(), at::Tensor()};
  }

 private:
  static std::pair<at::Tensor, at::Tensor> pass_back(const at::Tensor& x, const at::Tensor& y,
                                                     const at::Tensor& gradient,
                                                     const at::Tensor& passed) {
    return channel_means(x, [&](const Share& share, double* sums, double* products) {
      float_norm::pass_back(share.of(x), share.of(y).values, share.of(gradient).values,
                            share.into(passed), sums, products);
    });
  }

  static void input_gradient(const at::Tensor& x, const at::Tensor& passed,
                             const std::array<at::Tensor, 3>& terms, const at::Tensor& to) {
    share_out(x, [&](const Share& share) {
      float_norm::input_gradient(share.of(x), share.of(passed).values, floats(terms[0]),
                                 floats(terms[1]), floats(terms[2]), share.into(to));
    });
  }
};

}  // namespace

at::Tensor fused_norm_and_relu(const at::Tensor& boards, const Norm& norm, const at::Tensor& skip) {
  return FusedNorm::apply(channels_last(boards), norm.scale, norm.bias,
                          skip.defined() ? channels_last(skip) : at::zeros({0}), norm);
}

}  // namespace ludus::training
