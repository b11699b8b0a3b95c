#include "core/inference/folding.h"

#include <cmath>
#include <span>

#include "core/util/assert.h"

namespace ludus {

FoldedWeights fold_norm(const Layer& norm, const Tensors& weights) {
  LUDUS_ASSERT(norm.op == Op::kNorm);
  FoldedWeights folded{weights.at(norm.tensor(".scale")).values,
                       weights.at(norm.tensor(".bias")).values};
  const std::vector<float>& mean = weights.at(norm.tensor(".mean")).values;
  const std::vector<float>& variance = weights.at(norm.tensor(".variance")).values;
  for (std::size_t channel = 0; channel < mean.size(); ++channel) {
    folded.weights[channel] /= std::sqrt(variance[channel] + kNormEpsilon);
    folded.bias[channel] -= folded.weights[channel] * mean[channel];
  }
  return folded;
}

FoldedWeights fold(const FusedLayer& layer, const Tensors& weights) {
  LUDUS_ASSERT(layer.op == Op::kConv || layer.op == Op::kDense);
  FoldedWeights folded{weights.at(layer.tensor(".weight")).values,
                       layer.bias ? weights.at(layer.tensor(".bias")).values
                                  : std::vector<float>(layer.shape.channels)};
  if (!layer.norm) return folded;
  const auto [factors, offsets] = fold_norm(*layer.norm, weights);
  const std::size_t fan_in = folded.fan_in();
  for (std::size_t out = 0; out < folded.bias.size(); ++out) {
    folded.bias[out] = factors[out] * folded.bias[out] + offsets[out];
    for (float& weight : std::span(folded.weights).subspan(out * fan_in, fan_in))
      weight *= factors[out];
  }
  return folded;
}

}  // namespace ludus
