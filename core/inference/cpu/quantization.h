#pragma once

#include "core/inference/cpu/convolution.h"

namespace ludus {

// An output, in its own units, is scale × (the sum of weights × input bytes) + bias.
struct QuantizedWeights {
  std::vector<std::int8_t> weights;  // In the order of FoldedWeights::weights.
  std::vector<float> scales;
  std::vector<float> bias;
};

QuantizedWeights quantize(const Convolution::Spec& spec);

}  // namespace ludus
