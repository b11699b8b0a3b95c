#include "core/model/export/onnx.h"

#include <fmt/core.h>

#include <algorithm>
#include <variant>

// Debian's ONNX is built with these, and its headers expect them.
#define ONNX_ML 1
#define ONNX_NAMESPACE onnx
#include <onnx/onnx_pb.h>

#include <cmath>

#include "core/model/export/onnx_signature.h"

namespace ludus {
namespace {

using Name = std::string;
using Numbers = std::vector<std::int64_t>;

constexpr int kIrVersion = 7;
constexpr int kOperatorSet = 13;

// Writes operators and constants, and names their results.
class Writer {
 public:
  using Attributes = std::map<std::string, std::variant<std::int64_t, Numbers>>;

  explicit Writer(onnx::GraphProto& graph) : graph_(graph) {}

  Name apply(const std::string& op, const std::vector<Name>& inputs,
             const Attributes& attributes = {}) {
    onnx::NodeProto& node = *graph_.add_node();
    node.set_op_type(op);
    node.mutable_input()->Assign(inputs.begin(), inputs.end());
    for (const auto& [key, value] : attributes) {
      onnx::AttributeProto& attribute = *node.add_attribute();
      attribute.set_name(key);
      const auto* list = std::get_if<Numbers>(&value);
      attribute.set_type(list ? onnx::AttributeProto::INTS : onnx::AttributeProto::INT);
      list ? attribute.mutable_ints()->Assign(list->begin(), list->end())
           : attribute.set_i(std::get<0>(value));
    }
    // A GRU's first output is every state, and its second the last.
    if (op == "GRU") node.add_output("");
    return *node.add_output() = fmt::format("{}_{}", op, graph_.node_size());
  }

  Name constant(const Numbers& shape, const std::vector<float>& values) {
    onnx::TensorProto& tensor = add_constant(shape, onnx::TensorProto::FLOAT);
    tensor.mutable_float_data()->Assign(values.begin(), values.end());
    return tensor.name();
  }

  // The first dimension is the batch.
  Name reshape(const Name& from, Numbers shape) {
    shape.insert(shape.begin(), -1);
    return apply("Reshape", {from, integers(shape)});
  }

  Name integers(const Numbers& values) {
    onnx::TensorProto& tensor = add_constant({std::ssize(values)}, onnx::TensorProto::INT64);
    tensor.mutable_int64_data()->Assign(values.begin(), values.end());
    return tensor.name();
  }

  Name as_indices(const Name& from) {
    return apply("Cast", {from}, {{"to", std::int64_t{onnx::TensorProto::INT64}}});
  }

  void add_input(const OnnxPort& port) { describe(port, *graph_.add_input()); }

  void add_output(const OnnxPort& port, const Name& from) {
    apply("Identity", {from});
    graph_.mutable_node()->rbegin()->set_output(0, port.name);
    describe(port, *graph_.add_output());
  }

 private:
  onnx::TensorProto& add_constant(const Numbers& shape, onnx::TensorProto::DataType type) {
    onnx::TensorProto& tensor = *graph_.add_initializer();
    tensor.set_name(fmt::format("constant_{}", graph_.initializer_size()));
    tensor.set_data_type(type);
    tensor.mutable_dims()->Assign(shape.begin(), shape.end());
    return tensor;
  }

  static void describe(const OnnxPort& port, onnx::ValueInfoProto& info) {
    info.set_name(port.name);
    onnx::TypeProto::Tensor& type = *info.mutable_type()->mutable_tensor_type();
    type.set_elem_type(onnx::TensorProto::FLOAT);
    type.mutable_shape()->add_dim()->set_dim_param("batch");
    for (const std::int64_t extent : port.shape)
      type.mutable_shape()->add_dim()->set_dim_value(extent);
  }

  onnx::GraphProto& graph_;
};

// Translates the layers that the outputs need.
class Translator {
 public:
  Translator(const Model& model, onnx::GraphProto& graph) : model_(model), writer_(graph) {}

  void run() {
    const OnnxSignature signature(model_.graph);
    for (const OnnxPort& port : signature.inputs) {
      writer_.add_input(port);
      results_[port.layer] = port.name;
    }
    for (const OnnxPort& port : signature.outputs) writer_.add_output(port, output(port));
  }

 private:
  const Shape& shape_of(LayerId id) const { return model_.graph.shape_of(id); }

  Name result(LayerId id) {
    if (!results_.contains(id)) {
      Name name = translate(model_.graph.layers[id]);
      results_[id] = std::move(name);
    }
    return results_[id];
  }

  // Channels last, as Ludus has it.
  Name flat(LayerId id) {
    if (shape_of(id).cells() == 1) return result(id);
    const Name ordered = is_board(shape_of(id)) ? writer_.apply("Transpose", {result(id)},
                                                                {{"perm", Numbers{0, 2, 3, 1}}})
                                                : result(id);
    return writer_.apply("Flatten", {ordered});
  }

  Name output(const OnnxPort& port) {
    if (port.kind == HeadKind::kValue) return value(port.layer);
    return port.kind == HeadKind::kOwnership ? writer_.apply("Tanh", {flat(port.layer)})
                                             : flat(port.layer);
  }

  Name value(LayerId id) {
    if (shape_of(id).size() == 1) return writer_.apply("Tanh", {flat(id)});
    return writer_.apply(
        "MatMul", {writer_.apply("Softmax", {flat(id)}), writer_.constant({3, 1}, {1, 0, -1})});
  }

  Name translate(const Layer& layer) {
    const LayerId source = layer.from[0];
    switch (layer.op) {
      case Op::kConv:
        return writer_.apply("Conv", with_weights(result(source), layer),
                             {{"pads", Numbers(4, layer.kernel / 2)}});
      case Op::kDense:
        return writer_.apply("Gemm", with_weights(flat(source), layer), {{"transB", 1}});
      case Op::kNorm:
        static_assert(kNormEpsilon == 1e-5F, "that is ONNX's default");
        return writer_.apply("BatchNormalization",
                             {result(source), tensor(layer, ".scale"), tensor(layer, ".bias"),
                              tensor(layer, ".mean"), tensor(layer, ".variance")});
      case Op::kAdd:
      case Op::kMultiply:
        return writer_.apply(layer.op == Op::kAdd ? "Add" : "Mul",
                             {result(source), second_operand(layer)});
      case Op::kLayerNorm:
        return layer_norm(layer, result(source));
      case Op::kRelu:
        return writer_.apply("Relu", {result(source)});
      case Op::kSigmoid:
        return writer_.apply("Sigmoid", {result(source)});
      case Op::kSilu:
        return silu(result(source));
      case Op::kMish:
        return mish(result(source));
      case Op::kGelu:
        return gelu(result(source));
      case Op::kSquaredClip:
        return squared_clip(result(source));
      case Op::kDropout:
        return result(source);
      case Op::kMean:
      case Op::kMax:
        return writer_.apply(
            "Flatten", {writer_.apply(layer.op == Op::kMean ? "GlobalAveragePool" : "GlobalMaxPool",
                                      {result(source)})});
      case Op::kGru:
        return recur(layer);
      case Op::kEmbedding:
        return embed(layer);
      case Op::kSelect:
        return writer_.apply("GatherElements",
                             {result(source), writer_.as_indices(result(layer.from[1]))},
                             {{"axis", 1}});
      case Op::kConcat:
      case Op::kInput:
        break;
    }
    std::vector<Name> parts;
    parts.reserve(layer.from.size());
    for (const LayerId id : layer.from) parts.push_back(flat(id));
    return writer_.apply("Concat", parts, {{"axis", 1}});
  }

  Name tensor(const Layer& layer, const char* part) {
    const Tensor& found = model_.weights.at(layer.tensor(part));
    return writer_.constant(found.shape, found.values);
  }

  std::vector<Name> with_weights(const Name& source, const Layer& layer) {
    std::vector<Name> inputs = {source, tensor(layer, ".weight")};
    if (layer.bias) inputs.push_back(tensor(layer, ".bias"));
    return inputs;
  }

  Name second_operand(const Layer& layer) {
    const Name operand = result(layer.from[1]);
    return shape_of(layer.from[1]) == layer.shape
               ? operand
               : writer_.reshape(operand, {layer.shape.channels, 1, 1});
  }

  Name number(float value) { return writer_.constant({}, {value}); }
  Name product(const Name& a, const Name& b) { return writer_.apply("Mul", {a, b}); }

  Name silu(const Name& x) { return product(x, writer_.apply("Sigmoid", {x})); }

  Name mish(const Name& x) {
    return product(x, writer_.apply("Tanh", {writer_.apply("Softplus", {x})}));
  }

  Name gelu(const Name& x) {
    const Name erf = writer_.apply("Erf", {product(x, number(std::sqrt(0.5F)))});
    return product(product(x, writer_.apply("Add", {erf, number(1)})), number(0.5F));
  }

  Name squared_clip(const Name& x) {
    const Name clipped = writer_.apply("Clip", {x, number(0), number(1)});
    return product(clipped, clipped);
  }

  // ONNX's own operator normalises the last axes, where a board has its rows and columns.
  Name layer_norm(const Layer& layer, const Name& x) {
    const bool board = is_board(layer.shape);
    const auto mean = [&](const Name& of) {
      return writer_.apply("ReduceMean", {of}, {{"axes", Numbers{board ? 1 : -1}}});
    };
    const auto by_channel = [&](const char* part) {
      const Tensor& found = model_.weights.at(layer.tensor(part));
      return writer_.constant(board ? Numbers{found.shape[0], 1, 1} : found.shape, found.values);
    };
    const Name centred = writer_.apply("Sub", {x, mean(x)});
    const Name variance =
        writer_.apply("Add", {mean(product(centred, centred)), number(kNormEpsilon)});
    const Name normal = writer_.apply("Div", {centred, writer_.apply("Sqrt", {variance})});
    return writer_.apply("Add", {product(normal, by_channel(".scale")), by_channel(".bias")});
  }

  // The padding reads a first row of zeros.
  Name embed(const Layer& layer) {
    std::vector<float> weights = model_.weights.at(layer.tensor(".weight")).values;
    weights.insert(weights.begin(), layer.shape.channels, 0);
    const Name rows = writer_.apply(
        "Gather", {writer_.constant({layer.features + 1, layer.shape.channels}, weights),
                   writer_.as_indices(result(layer.from[0]))});
    const Name sums =
        writer_.apply("ReduceSum", {rows, writer_.integers({2})}, {{"keepdims", std::int64_t{0}}});
    return writer_.apply("Add", {sums, tensor(layer, ".bias")});
  }

  Name recur(const Layer& layer) {
    // PyTorch has the reset gate first, and ONNX the update gate.
    const auto gates = [&](const char* part) {
      std::vector<float> values = model_.weights.at(layer.tensor(part)).values;
      const auto second = values.begin() + values.size() / 3;
      std::swap_ranges(values.begin(), second, second);
      return values;
    };
    const int width = layer.shape.channels;
    std::vector<float> bias = gates(".bias_ih");
    std::ranges::copy(gates(".bias_hh"), std::back_inserter(bias));
    const Name steps =
        writer_.apply("Transpose", {result(layer.from[0])}, {{"perm", Numbers{1, 0, 2}}});
    const Name state = writer_.apply(
        "GRU",
        {steps,
         writer_.constant({1, 3 * width, shape_of(layer.from[0]).channels}, gates(".weight_ih")),
         writer_.constant({1, 3 * width, width}, gates(".weight_hh")),
         writer_.constant({1, 6 * width}, bias)},
        {{"hidden_size", width}, {"linear_before_reset", 1}});
    return writer_.reshape(state, {width});
  }

  const Model& model_;
  Writer writer_;
  std::map<LayerId, Name> results_;
};

}  // namespace

std::string to_onnx(const Model& model) {
  onnx::ModelProto file;
  file.set_ir_version(kIrVersion);
  file.set_producer_name("ludus");
  file.add_opset_import()->set_version(kOperatorSet);
  for (const auto& [key, value] :
       {std::pair("game", model.game->name()), std::pair("encoding", model.encoding->name())}) {
    onnx::StringStringEntryProto& entry = *file.add_metadata_props();
    entry.set_key(key);
    entry.set_value(value);
  }
  file.mutable_graph()->set_name(model.game->name());
  Translator(model, *file.mutable_graph()).run();
  return file.SerializeAsString();
}

}  // namespace ludus
