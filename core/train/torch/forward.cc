#include "core/train/torch/forward.h"

#include <ATen/TensorOperators.h>
#include <ATen/ops/arange.h>
#include <ATen/ops/batch_norm.h>
#include <ATen/ops/cat.h>
#include <ATen/ops/constant_pad_nd.h>
#include <ATen/ops/conv2d.h>
#include <ATen/ops/cudnn_convolution_add_relu.h>
#include <ATen/ops/cudnn_convolution_relu.h>
#include <ATen/ops/dropout.h>
#include <ATen/ops/embedding_bag.h>
#include <ATen/ops/gru_cell.h>
#include <ATen/ops/linear.h>
#include <ATen/ops/max_pool2d.h>
#include <ATen/ops/zeros.h>

#include "core/train/torch/convolution.h"
#include "core/train/torch/nnue.h"
#include "core/train/torch/norm.h"

namespace ludus::training {
namespace {

// Boards are batch × channels × rows × columns, stored channels last. Vectors have two dimensions.
at::Tensor as_rows(const at::Tensor& x) {
  return (x.dim() == 4 ? x.permute({0, 2, 3, 1}).flatten(1) : x).to(at::kFloat);
}

at::Tensor as_board(const at::Tensor& x, const Shape& shape) {
  if (x.dim() == 4) return x;
  return x.reshape({-1, shape.rows, shape.columns, shape.channels}).permute({0, 3, 1, 2});
}

// `lists` has a row of features for each list, as Op::kEmbedding describes.
at::Tensor embed(const at::Tensor& lists, const at::Tensor& weights, const at::Tensor& bias) {
  const at::Tensor indices = lists.to(at::kLong).flatten();
  const at::Tensor starts = at::arange(0, indices.size(0), lists.size(1), indices.options());
  constexpr std::int64_t kSum = 0;
  constexpr std::int64_t kPadding = 0;
  return std::get<0>(at::embedding_bag(at::constant_pad_nd(weights, {0, 0, 1, 0}), indices, starts,
                                       false, kSum, false, {}, false, kPadding)) +
         bias;
}

class Pass {
 public:
  Pass(const FusedGraph& graph, const NamedTensors& weights, ForwardMode mode)
      : graph_(graph), weights_(weights), mode_(mode), values_(graph.layers.size()) {}

  Outputs run(const at::Tensor& inputs) {
    inputs_ = inputs;
    int offset = 0;
    for (std::size_t id = 0; id < values_.size(); ++id) {
      if (graph_.layers[id].op != Op::kInput) continue;
      values_[id] = inputs.narrow(1, offset, graph_.layers[id].shape.size());
      offset += graph_.layers[id].shape.size();
    }
    Outputs outputs;
    for (const Head& head : graph_.heads) {
      const at::Tensor y = as_rows(value(head.layer));
      if (head.kind == HeadKind::kPolicy) outputs.policy.push_back(y);
      if (head.kind == HeadKind::kValue) outputs.value = y;
      if (head.kind == HeadKind::kOwnership) outputs.ownership = y;
      if (head.kind == HeadKind::kScore) outputs.score = y;
    }
    return outputs;
  }

 private:
  // A layer is computed when it is first needed, so one that a kernel passes over costs nothing.
  const at::Tensor& value(LayerId id) {
    if (values_[id].defined()) return values_[id];
    const FusedLayer& layer = graph_.layers[id];
    const at::Tensor y = apply(layer);
    return values_[id] = layer.dropout > 0 ? at::dropout(y, layer.dropout, mode_.dropout) : y;
  }

  const at::Tensor& weight(const Layer& layer, const char* part) const {
    return weights_.at(layer.tensor(part));
  }
  bool has_own_kernel(const at::Tensor& x) const {
    return mode_.own_kernels && x.scalar_type() == at::kFloat;
  }
  at::Tensor board(LayerId id) { return as_board(value(id), graph_.shape_of(id)); }

  // Anything may be shaped as a board, and a vector then applies to every cell.
  at::Tensor operand(LayerId id, const at::Tensor& other) {
    return (other.dim() == 4 ? board(id) : as_rows(value(id))).to(other.scalar_type());
  }

  at::Tensor apply(const FusedLayer& layer) {
    const LayerId source = layer.from[0];
    switch (layer.op) {
      case Op::kConv:
        return is_fusable(layer) ? fused_convolution(layer) : finish(layer, convolve(layer));
      case Op::kDense:
        return finish(layer, at::linear(as_rows(value(source)), weight(layer, ".weight"),
                                        layer.bias ? weight(layer, ".bias") : at::Tensor()));
      case Op::kNorm:
        return normalize(layer, layer, board(source).contiguous(at::MemoryFormat::ChannelsLast));
      case Op::kAdd:
        return finish(layer, board(source) + operand(layer.from[1], board(source)));
      case Op::kMultiply:
        return finish(layer, board(source) * operand(layer.from[1], board(source)));
      case Op::kLayerNorm:
        return layer_norm(layer, board(source));
      case Op::kRelu:
        return value(source).relu();
      case Op::kSigmoid:
        return value(source).sigmoid();
      case Op::kSilu:
        return at::silu(value(source).to(at::kFloat)).type_as(value(source));
      case Op::kMish:
        return at::mish(value(source).to(at::kFloat)).type_as(value(source));
      case Op::kGelu:
        return at::gelu(value(source).to(at::kFloat)).type_as(value(source));
      case Op::kSquaredClip:
        return value(source).clamp(0, 1).square();
      case Op::kDropout:
        return value(source);
      case Op::kMean:
        return mean(source);
      case Op::kMax:
        return as_rows(at::max_pool2d(board(source), board(source).sizes().slice(2)));
      case Op::kGru:
        return recur(layer);
      case Op::kEmbedding:
        return embed(value(source).reshape({-1, graph_.shape_of(source).channels}),
                     weight(layer, ".weight"), weight(layer, ".bias"))
            .view({-1, layer.shape.size()});
      case Op::kSelect:
        return select(source, as_rows(value(layer.from[1])).to(at::kLong).flatten());
      case Op::kConcat:
      case Op::kInput:
        break;
    }
    std::vector<at::Tensor> parts;
    parts.reserve(layer.from.size());
    for (const LayerId id : layer.from) parts.push_back(as_rows(value(id)));
    return at::cat(parts, 1);
  }

  at::Tensor mean(LayerId source) {
    at::Tensor cells = board(source).permute({0, 2, 3, 1}).flatten(1, 2);
    if (cells.scalar_type() == at::kHalf) cells = cells.to(at::kFloat);  // The sum would overflow.
    return cells.sum(1).to(at::kFloat) / graph_.shape_of(source).cells();
  }

  // cuDNN's fused kernels want channels in eights, and have no bf16 in every version.
  bool is_fusable(const FusedLayer& layer) const {
    return mode_.fused_convolutions && layer.relu && layer.bias && !layer.norm &&
           mode_.convolution_type != at::kBFloat16 && layer.shape.channels % 8 == 0 &&
           graph_.shape_of(layer.from[0]).channels % 8 == 0;
  }

  at::Tensor fused_convolution(const FusedLayer& layer) {
    const auto dense = [&](LayerId id) {
      return board(id).to(mode_.convolution_type).contiguous(at::MemoryFormat::ChannelsLast);
    };
    const at::Tensor& kernels = weight(layer, ".weight");
    const at::Tensor& bias = weight(layer, ".bias");
    const std::int64_t pad = layer.kernel / 2;
    if (!layer.skip)
      return at::cudnn_convolution_relu(dense(layer.from[0]), kernels, bias, {1, 1}, {pad, pad},
                                        {1, 1}, 1);
    return at::cudnn_convolution_add_relu(dense(layer.from[0]), kernels, dense(*layer.skip), 1,
                                          bias, {1, 1}, {pad, pad}, {1, 1}, 1);
  }

  at::Tensor convolve(const FusedLayer& layer) {
    const at::ScalarType type = mode_.convolution_type;
    const at::Tensor x = board(layer.from[0]).to(type).contiguous(at::MemoryFormat::ChannelsLast);
    const at::Tensor kernels = weight(layer, ".weight").to(type);
    if (has_own_kernel(x) && !layer.bias && suits_winograd(x, kernels))
      return winograd_convolution(x, kernels);
    const at::Tensor bias = layer.bias ? weight(layer, ".bias").to(type) : at::Tensor();
    if (has_own_kernel(x) && suits_pointwise(kernels))
      return pointwise_convolution(x, kernels, bias);
    return at::conv2d(x, kernels, bias, 1, layer.kernel / 2);
  }

  // Applies what is fused to the layer's own operation, whose result `y` nothing else reads.
  at::Tensor finish(const FusedLayer& layer, const at::Tensor& y) {
    return layer.norm ? normalize(layer, *layer.norm, y) : add_skip_and_relu(layer, y);
  }

  at::Tensor normalize(const FusedLayer& layer, const Layer& step, const at::Tensor& y) {
    const Norm norm{weight(step, ".scale"), weight(step, ".bias"), weight(step, ".mean"),
                    weight(step, ".variance")};
    if (has_own_kernel(y) && mode_.batch_statistics && y.dim() == 4 && layer.relu)
      return fused_norm_and_relu(y, norm, layer.skip ? board(*layer.skip) : at::Tensor());
    return add_skip_and_relu(
        layer, at::batch_norm(y, norm.scale, norm.bias, norm.mean, norm.variance,
                              mode_.batch_statistics, kNormMomentum, kNormEpsilon, y.is_cuda()));
  }

  at::Tensor add_skip_and_relu(const FusedLayer& layer, const at::Tensor& y) {
    if (layer.skip) y.add_(operand(*layer.skip, y));
    return layer.relu ? y.relu_() : y;
  }

  at::Tensor layer_norm(const Layer& layer, const at::Tensor& x) const {
    return at::layer_norm(x.permute({0, 2, 3, 1}).to(at::kFloat), {layer.shape.channels},
                          weight(layer, ".scale"), weight(layer, ".bias"), kNormEpsilon)
        .permute({0, 3, 1, 2})
        .type_as(x);
  }

  // One channel of each row of a layer. Sums and dense layers need not compute the others.
  at::Tensor select(LayerId id, const at::Tensor& channels) {
    const FusedLayer& layer = graph_.layers[id];
    const bool is_plain = !layer.norm && !layer.relu && !layer.skip && layer.dropout == 0;
    if (mode_.own_kernels && is_plain && layer.op == Op::kAdd)
      return select(layer.from[0], channels) + select(layer.from[1], channels);
    if (!mode_.own_kernels || !is_plain || layer.op != Op::kDense)
      return as_rows(value(id)).gather(1, channels.unsqueeze(1));
    const at::Tensor sums = selected_products(layer, channels);
    return layer.bias ? sums + weight(layer, ".bias").index_select(0, channels).unsqueeze(1) : sums;
  }

  // One kernel goes from an embedding's features, through their clipped squares, to the output.
  at::Tensor selected_products(const Layer& dense, const at::Tensor& channels) {
    const Layer& source = graph_.layers[dense.from[0]];
    const at::Tensor& weights = weight(dense, ".weight");
    if (source.op != Op::kSquaredClip || graph_.layers[source.from[0]].op != Op::kEmbedding)
      return (as_rows(value(dense.from[0])) * weights.index_select(0, channels)).sum(1, true);
    const Layer& embedding = graph_.layers[source.from[0]];
    return selected_output(inputs_, graph_.shape_of(embedding.from[0]).channels,
                           weight(embedding, ".weight"), weight(embedding, ".bias"), weights);
  }

  at::Tensor recur(const Layer& layer) {
    const Shape& shape = graph_.shape_of(layer.from[0]);
    const at::Tensor steps =
        as_rows(value(layer.from[0])).reshape({-1, shape.cells(), shape.channels});
    at::Tensor state = at::zeros({steps.size(0), layer.shape.channels}, steps.options());
    for (const at::Tensor& step : steps.unbind(1)) {
      state = at::gru_cell(step, state, weight(layer, ".weight_ih"), weight(layer, ".weight_hh"),
                           weight(layer, ".bias_ih"), weight(layer, ".bias_hh"));
    }
    return state;
  }

  const FusedGraph& graph_;
  const NamedTensors& weights_;
  ForwardMode mode_;
  at::Tensor inputs_;
  std::vector<at::Tensor> values_;
};

}  // namespace

Outputs forward(const FusedGraph& graph, const NamedTensors& weights, const at::Tensor& inputs,
                ForwardMode mode) {
  return Pass(graph, weights, mode).run(inputs);
}

}  // namespace ludus::training
