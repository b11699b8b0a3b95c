#pragma once

#include "core/inference/fusion.h"
#include "core/train/torch/tensors.h"

namespace ludus::training {

// The flattened fp32 heads of a batch. A head that the graph lacks is undefined.
struct Outputs {
  std::vector<at::Tensor> policy{};
  at::Tensor value{};
  at::Tensor ownership{};
  at::Tensor score{};
};

struct ForwardMode {
  at::ScalarType convolution_type;
  bool batch_statistics = false;  // Normalises by the batch, and updates the running statistics.
  bool dropout = false;
  bool fused_convolutions =
      false;                 // cuDNN's, with the bias, the skip and the ReLU. It has no gradient.
  bool own_kernels = false;  // Only in fp32, on a processor with AVX2.
};

// `inputs` has a row for each position.
Outputs forward(const FusedGraph& graph, const NamedTensors& weights, const at::Tensor& inputs,
                ForwardMode mode);

}  // namespace ludus::training
