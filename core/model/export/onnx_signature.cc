#include "core/model/export/onnx_signature.h"

namespace ludus {
std::vector<std::int64_t> onnx_dimensions(const Shape& shape) {
  if (is_board(shape)) return {shape.channels, shape.rows, shape.columns};
  if (shape.rows > 1) return {shape.rows, shape.channels};
  return {shape.channels};
}

OnnxSignature::OnnxSignature(const Graph& graph) {
  for (LayerId id = 0; id < std::ssize(graph.layers); ++id) {
    const Layer& layer = graph.layers[id];
    if (layer.op == Op::kInput) inputs.push_back({layer.name, id, onnx_dimensions(layer.shape)});
  }
  if (inputs.size() == 1) inputs[0].name = "input";
  for (const Head& head : graph.heads) {
    if (head.kind == HeadKind::kPolicy)
      outputs.push_back({head.name, head.layer, {graph.shape_of(head.layer).size()}});
  }
  outputs.push_back({"value", graph.layers_of(HeadKind::kValue).front(), {1}, HeadKind::kValue});
  for (const auto& [name, kind] :
       {std::pair("ownership", HeadKind::kOwnership), {"score", HeadKind::kScore}}) {
    for (const LayerId id : graph.layers_of(kind))
      outputs.push_back({name, id, {graph.shape_of(id).size()}, kind});
  }
}

}  // namespace ludus
