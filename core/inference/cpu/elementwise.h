#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/inference/cpu/activations.h"
#include "core/inference/folding.h"

namespace ludus {

// An operation on each cell by itself, which is part of no convolution. It computes in fp32,
// and reads and writes any precision. Use it from one thread at a time.
class Elementwise {
 public:
  // The layer must outlive it.
  Elementwise(const FusedLayer& layer, const Tensors& weights);

  // `second` is the layer's last source, and `skip` is given if the layer has one.
  void run(const Activations& first, const Activations& second,
           const std::optional<Activations>& skip, const Activations& to);

 private:
  std::span<const float> operand(const Activations& from);
  void apply_own_operation(const Activations& second);

  const FusedLayer& layer_;
  FoldedWeights norm_;
  // The result so far for one row of a board, which stays in the fastest cache, and its other
  // operand.
  std::vector<float> values_;
  std::vector<float> operand_;
};

}  // namespace ludus
