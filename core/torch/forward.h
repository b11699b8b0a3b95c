#pragma once

#include <ATen/core/Tensor.h>

#include <map>
#include <string>
#include <vector>

#include "core/net/graph.h"

namespace ludus::training {

using NamedTensors = std::map<std::string, at::Tensor>;

// The flattened fp32 heads of a batch. A head that the graph lacks is undefined.
struct Outputs {
  std::vector<at::Tensor> policy;
  at::Tensor value;
  at::Tensor ownership;
  at::Tensor score;
};

struct ForwardMode {
  bool training;  // Normalises by the batch, updates the running statistics, and drops out.
  at::ScalarType convolution_type;
};

// `inputs` has a row for each position.
Outputs forward(const Graph& graph, const NamedTensors& weights, const at::Tensor& inputs,
                ForwardMode mode);

}  // namespace ludus::training
