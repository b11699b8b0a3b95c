#include "core/model/folding.h"

#include <cmath>
#include <span>

namespace ludus {

FoldedWeights fold(const Layer& layer, const Tensors& weights) {
  const auto values = [&](const char* part) -> const auto& {
    return weights.at(layer.name + part).values;
  };
  FoldedWeights folded{values(".weight"), values(".bias")};
  if (!layer.norm) return folded;
  const auto& scale = values(".scale");
  const auto& mean = values(".mean");
  const auto& variance = values(".variance");
  const std::size_t fan_in = folded.fan_in();
  for (std::size_t out = 0; out < folded.bias.size(); ++out) {
    const float factor = scale[out] / std::sqrt(variance[out] + kNormEpsilon);
    folded.bias[out] -= factor * mean[out];
    for (float& weight : std::span(folded.weights).subspan(out * fan_in, fan_in)) weight *= factor;
  }
  return folded;
}

}  // namespace ludus
