#pragma once

#include "core/model/graph.h"

// What an exported model takes and gives.
namespace ludus {

struct OnnxPort {
  std::string name;
  LayerId layer;
  std::vector<std::int64_t> shape;    // Without the batch.
  HeadKind kind = HeadKind::kPolicy;  // Of an output.
};

struct OnnxSignature {
  std::vector<OnnxPort> inputs;
  std::vector<OnnxPort> outputs;  // The policy heads, the value, and any ownership and score.

  explicit OnnxSignature(const Graph& graph);
};

// A board is channels first, as ONNX has it. A sequence is steps × features.
inline bool is_board(const Shape& shape) { return shape.columns > 1; }

// Without the batch.
std::vector<std::int64_t> onnx_dimensions(const Shape& shape);

}  // namespace ludus
