#pragma once

#include <vector>

#include "core/inference/fusion.h"
#include "core/model/tensor.h"

namespace ludus {

// The weights of a convolution or a dense layer, with its batch normalisation worked in.
struct FoldedWeights {
  std::vector<float> weights;  // Outputs × inputs × kernel × kernel.
  std::vector<float> bias;

  std::size_t fan_in() const { return weights.size() / bias.size(); }
};

FoldedWeights fold(const FusedLayer& layer, const Tensors& weights);

// A batch normalisation outside training: one weight and one bias for each channel.
FoldedWeights fold_norm(const Layer& norm, const Tensors& weights);

}  // namespace ludus
