#include "core/model/operations.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/util/assert.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

using Sources = std::span<const Shape>;
using Parameters = std::vector<Parameter>;
using enum Parameter::Role;
using enum Operation::Kind;

std::optional<Shape> as_stated(const Layer& layer, Sources sources) {
  return sources.empty() ? std::optional(layer.shape) : std::nullopt;
}

std::optional<Shape> unchanged(const Layer& /*layer*/, Sources sources) {
  return sources.size() == 1 ? std::optional(sources[0]) : std::nullopt;
}

std::optional<Shape> same_board(const Layer& layer, Sources sources) {
  if (sources.size() != 1) return std::nullopt;
  return Shape{sources[0].rows, sources[0].columns, layer.shape.channels};
}

std::optional<Shape> same_steps(const Layer& layer, Sources sources) {
  return sources.size() == 1 && sources[0].columns == 1 ? same_board(layer, sources) : std::nullopt;
}

std::optional<Shape> one_vector(const Layer& layer, Sources sources) {
  if (sources.size() != 1) return std::nullopt;
  return Shape{.channels = layer.shape.channels};
}

std::optional<Shape> pooled(const Layer& /*layer*/, Sources sources) {
  if (sources.size() != 1) return std::nullopt;
  return Shape{.channels = sources[0].channels};
}

// The second source has the first one's shape, or is a vector that applies to every cell.
std::optional<Shape> broadcast(const Layer& /*layer*/, Sources sources) {
  const bool fits = sources.size() == 2 && (sources[1] == sources[0] ||
                                            sources[1] == Shape{.channels = sources[0].channels});
  return fits ? std::optional(sources[0]) : std::nullopt;
}

std::optional<Shape> joined(const Layer& /*layer*/, Sources sources) {
  if (sources.empty() || sources.size() > 16) return std::nullopt;
  Shape all;
  for (const Shape& source : sources) all.channels += source.size();
  return all;
}

std::optional<Shape> selected(const Layer& /*layer*/, Sources sources) {
  const bool fits = sources.size() == 2 && sources[0].cells() == 1 && sources[1].size() == 1;
  return fits ? std::optional(sources[1]) : std::nullopt;
}

// With weights between ± this, the outputs have the variance of the inputs.
double even_spread(double inputs) { return std::sqrt(3 / inputs); }

Parameters weight_and_bias(const Layer& layer, std::vector<std::int64_t> shape, double inputs) {
  const double gain = layer.purpose == Purpose::kHidden ? 1 : 0.2;
  const double spread = layer.purpose == Purpose::kCorrection ? 0 : gain * even_spread(inputs);
  Parameters all = {{layer.tensor(".weight"), std::move(shape), kWeight, spread}};
  if (layer.bias) all.push_back({layer.tensor(".bias"), {layer.shape.channels}, kBias});
  return all;
}

Parameters of_conv(const Layer& layer, const Shape& source) {
  return weight_and_bias(layer, {layer.shape.channels, source.channels, layer.kernel, layer.kernel},
                         source.channels * layer.kernel * layer.kernel);
}

Parameters of_dense(const Layer& layer, const Shape& source) {
  return weight_and_bias(layer, {layer.shape.channels, source.size()}, source.size());
}

Parameters of_gru(const Layer& layer, const Shape& source) {
  const int width = layer.shape.channels;
  return {{layer.tensor(".weight_ih"),
           {3 * width, source.channels},
           kWeight,
           even_spread(source.channels)},
          {layer.tensor(".weight_hh"), {3 * width, width}, kWeight, even_spread(width)},
          {layer.tensor(".bias_ih"), {3 * width}, kBias},
          {layer.tensor(".bias_hh"), {3 * width}, kBias}};
}

Parameters of_embedding(const Layer& layer, const Shape& /*source*/) {
  return {{layer.tensor(".weight"), {layer.features, layer.shape.channels}, kWeight, 0.08},
          {layer.tensor(".bias"), {layer.shape.channels}, kBias}};
}

Parameters scale_and_bias(const Layer& layer, const Shape& source) {
  return {{layer.tensor(".bias"), {source.channels}, kBias},
          {layer.tensor(".scale"),
           {source.channels},
           kScale,
           layer.purpose == Purpose::kBranchEnd ? 0.25 : 1}};
}

Parameters of_norm(const Layer& layer, const Shape& source) {
  Parameters all = scale_and_bias(layer, source);
  all.push_back({layer.tensor(".mean"), {source.channels}, kMean});
  all.push_back({layer.tensor(".variance"), {source.channels}, kVariance, 1});
  return all;
}

constexpr auto kOperations = std::to_array<Operation>({
    {Op::kInput, "input", kOther, as_stated},
    // Padded so that the board keeps its size.
    {Op::kConv, "conv", kLinear, same_board, of_conv},
    // Flattens its source, channels last.
    {Op::kDense, "dense", kLinear, one_vector, of_dense},
    // Reads a sequence and gives its last state. The gates are ordered as in PyTorch.
    {Op::kGru, "gru", kOther, one_vector, of_gru},
    // Each step of its source lists features, counted from 1 and padded with 0. It gives the sum
    // of their rows of weights.
    {Op::kEmbedding, "embedding", kOther, same_steps, of_embedding},
    // Batch normalisation.
    {Op::kNorm, "norm", kPerCell, unchanged, of_norm},
    // Normalises the channels of each cell by their own mean and variance.
    {Op::kLayerNorm, "layer-norm", kPerCell, unchanged, scale_and_bias},
    {Op::kAdd, "add", kPerCell, broadcast},
    {Op::kMultiply, "multiply", kPerCell, broadcast},
    {Op::kRelu, "relu", kActivation, unchanged},
    {Op::kSigmoid, "sigmoid", kActivation, unchanged},
    {Op::kSilu, "silu", kActivation, unchanged, nullptr, -0.31F},
    {Op::kMish, "mish", kActivation, unchanged, nullptr, -0.31F},
    // The exact form, with erf.
    {Op::kGelu, "gelu", kActivation, unchanged, nullptr, -0.17F},
    // Clips to between 0 and 1, and squares that.
    {Op::kSquaredClip, "squared-clip", kActivation, unchanged},
    // Does nothing outside training.
    {Op::kDropout, "dropout", kPerCell, unchanged},
    // Of each channel, over the board.
    {Op::kMean, "mean", kOther, pooled},
    {Op::kMax, "max", kOther, pooled},
    // Flattens its sources and joins them.
    {Op::kConcat, "concat", kOther, joined},
    // The one channel of its first source whose index is its second source.
    {Op::kSelect, "select", kOther, selected},
});

}  // namespace

std::span<const Operation> all_operations() { return kOperations; }

const Operation& operation_of(Op op) {
  const auto* found = std::ranges::find(kOperations, op, &Operation::op);
  LUDUS_ASSERT(found != kOperations.end());
  return *found;
}

const Operation& operation_named(std::string_view name) {
  const auto* found = std::ranges::find(kOperations, name, &Operation::name);
  if (found == kOperations.end())
    throw InputError("the architecture uses the unknown {}", quote(name));
  return *found;
}

}  // namespace ludus
