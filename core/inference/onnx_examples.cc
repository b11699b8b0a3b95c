#include "core/inference/onnx_examples.h"

#include "core/inference/cpu/cpu_backend.h"
#include "core/model/export/onnx_signature.h"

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

}  // namespace

TensorFile onnx_examples(const SharedModel& model, const Positions& positions) {
  const OnnxSignature signature(model->graph);
  CpuBackend network(model, Precision::kFp32);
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
    const std::span<const float> outputs = network.run(inputs);
    auto output = outputs.begin();
    for (const OnnxPort& port : signature.outputs) {
      std::vector<float>& values = values_for(port, positions.size(), file.tensors);
      values.insert(values.end(), output, output + port.shape[0]);
      output += port.shape[0];
    }
    file.tensors["value"].values.back() = network.value_of(outputs);
  }
  return file;
}

}  // namespace ludus
