#include "core/inference/onnx_examples.h"

#include "core/inference/cpu/cpu_network.h"
#include "core/model/export/onnx_signature.h"
#include <cmath>

namespace ludus {
namespace {

std::vector<float>& values_for(const OnnxPort& port, std::size_t batch, Tensors& tensors) {
  Tensor& tensor = tensors[port.name];
  tensor.shape = port.shape;
  tensor.shape.insert(tensor.shape.begin(), static_cast<std::int64_t>(batch));
  return tensor.values;
}

void append_input(const Shape& shape, const float* channels_last, std::vector<float>& values) {
  for (int i = 0; i < shape.size(); ++i)
    values.push_back(
        channels_last[is_board(shape) ? i % shape.cells() * shape.channels + i / shape.cells()
                                      : i]);
}

void append_output(HeadKind kind, std::span<const float> head, std::vector<float>& values) {
  if (kind == HeadKind::kValue) {
    values.push_back(read_value_head(head).mean);
    return;
  }
  for (const float number : head) values.push_back(kind == HeadKind::kOwnership ? std::tanh(number) : number);
}

}  // namespace

TensorFile onnx_examples(const SharedModel& model, const Positions& positions) {
  const OnnxSignature signature(model->graph);
  std::vector<HeadKind> heads;
  for (const OnnxPort& port : signature.outputs) {
    if (port.kind != HeadKind::kPolicy) heads.push_back(port.kind);
  }
  CpuNetwork network(model, CpuArithmetic::choose(*model, Precision::kFp32), 1, heads);
  TensorFile file;
  file.set_format("ludus-examples", 1);
  for (const auto& position : positions) {
    const std::vector<float> inputs = encode_all(*model->encoding, {&position, 1});
    const float* input = inputs.data();
    for (const OnnxPort& port : signature.inputs) {
      const Shape& shape = model->graph.shape_of(port.layer);
      append_input(shape, input, values_for(port, positions.size(), file.tensors));
      input += shape.size();
    }
    std::span<const float> outputs = network.run(inputs);
    for (const OnnxPort& port : signature.outputs) {
      const std::size_t size = model->graph.shape_of(port.layer).size();
      append_output(port.kind, outputs.first(size), values_for(port, positions.size(), file.tensors));
      outputs = outputs.subspan(size);
    }
  }
  return file;
}

}  // namespace ludus
