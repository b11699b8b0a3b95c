#include "core/inference/onnx_examples.h"

#include <cmath>

#include "core/inference/cpu/cpu_network.h"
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

void append_output(const OnnxPort& port, Heads& heads, std::vector<float>& values) {
  if (port.kind == HeadKind::kPolicy) {
    values.insert(values.end(), heads.policy.begin(), heads.policy.begin() + port.shape[0]);
    heads.policy = heads.policy.subspan(port.shape[0]);
  } else if (port.kind == HeadKind::kOwnership) {
    for (const float number : heads.ownership) values.push_back(std::tanh(number));
  } else {
    values.push_back(port.kind == HeadKind::kValue ? heads.read_value().mean : heads.score[0]);
  }
}

}  // namespace

TensorFile onnx_examples(const SharedModel& model, const Positions& positions) {
  const OnnxSignature signature(model->graph);
  CpuNetwork network(model, CpuArithmetic{Precision::kFp32}, 1, {.score = true, .ownership = true});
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
    const HeadRows outputs = network.evaluate(inputs);
    for (Heads heads = outputs[0]; const OnnxPort& port : signature.outputs)
      append_output(port, heads, values_for(port, positions.size(), file.tensors));
  }
  return file;
}

}  // namespace ludus
