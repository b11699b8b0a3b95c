#pragma once

#include "core/model/graph.h"
#include "core/model/tensor.h"

namespace ludus {

// A convolution's or a dense layer's numbers, with its batch normalisation worked in.
struct FoldedWeights {
  std::vector<float> weights;  // Outputs × inputs × kernel × kernel.
  std::vector<float> bias;

  std::size_t fan_in() const { return weights.size() / bias.size(); }
};

FoldedWeights fold(const Layer& layer, const Tensors& weights);

}  // namespace ludus
