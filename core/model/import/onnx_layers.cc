#include "core/model/import/onnx_layers.h"

#include <algorithm>
#include <cmath>

#include "core/model/export/onnx_signature.h"
#include "core/model/graph_builder.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::onnx_import {
namespace {

using Node = onnx::NodeProto;

// A layer as ONNX sees it.
struct Value {
  enum class Order { kPlanes, kFlatPlanes, kChannelsLast };

  LayerId layer;
  Order order = Order::kPlanes;
};

// For each of `count` blocks, turns a matrix of so many rows over.
std::vector<float> transposed(const std::vector<float>& values, std::size_t count,
                              std::size_t rows) {
  const std::size_t block = values.size() / count;
  const std::size_t columns = block / rows;
  std::vector<float> turned(values.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    turned[i / block * block + i % columns * rows + i % block / columns] = values[i];
  return turned;
}

bool pads_by_itself(const Node& node) {
  return std::ranges::any_of(node.attribute(), [](const auto& each) {
    return each.name() == "auto_pad" && each.s().starts_with("SAME");
  });
}

}  // namespace

class Layers::Translator {
 public:
  Translator(const File& file, Model& model, const std::vector<std::string>& inputs)
      : file_(file), model_(model) {
    for (auto given = inputs.begin(); const Layout::Input& wanted : model.encoding->layout().inputs)
      values_[*given++] = {graph_.add({.name = wanted.name, .shape = wanted.shape})};
  }

  LayerId flat(const std::string& name) {
    const Value value = value_of(name);
    if (!is_channels_last(value))
      throw InputError("{} has several planes, which a Transpose must put last", quote(name));
    return value.layer;
  }

 private:
  Shape shape_of(Value value) const { return graph_.shape_of(value.layer); }
  std::string new_name() const { return fmt::format("layer{}", graph_.layers.size()); }

  bool is_channels_last(Value value) const {
    return value.order == Value::Order::kChannelsLast || !is_board(shape_of(value)) ||
           shape_of(value).channels == 1;
  }

  LayerId planes(const Node& node) {
    const Value value = value_of(input(node, 0));
    if (value.order != Value::Order::kPlanes && is_board(shape_of(value)))
      refuse(node, node.op_type() + " of a flattened board");
    return value.layer;
  }

  Value value_of(const std::string& name) {
    const std::string& original = file_.original(name);
    if (!values_.contains(original)) {
      const Node* node = file_.source(original);
      if (!node) throw InputError("{} must depend on the position", quote(name));
      const Value value = translate(*node, original);
      values_[original] = value;
    }
    return values_.at(original);
  }

  Value translate(const Node& node, const std::string& output) {
    const std::string& op = node.op_type();
    if (op == "Conv") return {conv(node)};
    if (op == "Gemm" || op == "MatMul") return {dense(node)};
    if (op == "BatchNormalization") return {batch_norm(node)};
    if (op == "Add" || op == "Mul") return arithmetic(node);
    if (op == "Relu") return activate(input(node, 0), Op::kRelu);
    if (op == "Sigmoid") return activate(input(node, 0), Op::kSigmoid);
    if (op == "Mish") return activate(input(node, 0), Op::kMish);
    if (op.ends_with("AveragePool") || op == "ReduceMean") return {pool(node, Op::kMean)};
    if (op.ends_with("MaxPool") || op == "ReduceMax") return {pool(node, Op::kMax)};
    if (op == "Gather" || op == "Slice" || op == "Split") return select(node, output);
    if (op == "Concat") return {concat(node)};
    if (op == "GRU") return {gru(node)};
    if (op == "Transpose" && integers(node, "perm") == Numbers{0, 2, 3, 1})
      return {planes(node), Value::Order::kChannelsLast};
    if (op == "Flatten" || op == "Reshape" || op == "Squeeze" || op == "Unsqueeze")
      return reshape(node);
    refuse(node, op);
  }

  Value activate(const std::string& name, Op activation) {
    const Value x = value_of(name);
    return {ops_.activate(new_name(), x.layer, activation), x.order};
  }

  // Gives the layer of that name its weights, and the bias that the node has as its third input.
  bool set_weights(const std::string& name, Tensor weight, const Node& node) {
    if (has_input(node, 2))
      model_.weights[name + ".bias"] = {{weight.shape[0]},
                                        vector_of(input(node, 2), weight.shape[0])};
    model_.weights[name + ".weight"] = std::move(weight);
    return has_input(node, 2);
  }

  // A single number stands for all.
  std::vector<float> vector_of(const std::string& name, std::int64_t size) const {
    std::vector<float> values = file_.floats(name).values;
    if (values.size() == 1) values.assign(size, float{values[0]});
    if (std::ssize(values) != size) throw InputError("{} must have {} numbers", quote(name), size);
    return values;
  }

  LayerId conv(const Node& node) {
    const LayerId x = planes(node);
    Tensor weight = file_.floats(input(node, 1));
    if (weight.shape.size() != 4) refuse(node, "Conv in other than two dimensions");
    const auto filters = static_cast<int>(weight.shape[0]);
    const auto kernel = static_cast<int>(weight.shape[2]);
    const Numbers ones = {1, 1};
    if (integer(node, "group", 1) != 1) refuse(node, "Conv in groups");
    if (integers(node, "strides", ones) != ones) refuse(node, "Conv with strides");
    if (integers(node, "dilations", ones) != ones) refuse(node, "dilated Conv");
    if (!pads_by_itself(node) && integers(node, "pads", Numbers(4, 0)) != Numbers(4, kernel / 2))
      refuse(node, "Conv that changes the board's size");
    const std::string name = new_name();
    return ops_.conv(name, x, filters, kernel, set_weights(name, std::move(weight), node));
  }

  LayerId dense(const Node& node) {
    const Value x = value_of(input(node, 0));
    Tensor weight = file_.floats(input(node, 1));
    const Shape shape = shape_of(x);
    const bool outputs_first = integer(node, "transB", 0) != 0;
    if (weight.shape.size() != 2 || weight.shape[outputs_first] != shape.size() ||
        integer(node, "transA", 0) != 0 || real(node, "alpha", 1) != 1 ||
        real(node, "beta", 1) != 1)
      refuse(node, node.op_type() + " other than as a dense layer");
    const auto width = static_cast<int>(weight.shape[!outputs_first]);
    if (!outputs_first)
      weight = {{width, shape.size()}, transposed(weight.values, 1, shape.size())};
    if (!is_channels_last(x)) weight.values = transposed(weight.values, width, shape.channels);
    const std::string name = new_name();
    return ops_.dense(name, x.layer, width, set_weights(name, std::move(weight), node));
  }

  LayerId norm(LayerId x, std::array<std::vector<float>, 4> tensors) {
    const std::string name = new_name();
    for (auto* values = tensors.begin();
         const char* part : {".scale", ".bias", ".mean", ".variance"})
      model_.weights[name + part] = {{graph_.shape_of(x).channels}, std::move(*values++)};
    return ops_.norm(name, x);
  }

  LayerId batch_norm(const Node& node) {
    const LayerId x = planes(node);
    std::array<std::vector<float>, 4> tensors;
    for (int i = 0; i < 4; ++i)
      tensors[i] = vector_of(input(node, i + 1), graph_.shape_of(x).channels);
    const float epsilon = real(node, "epsilon", kNormEpsilon);
    for (std::size_t i = 0; i < tensors[0].size(); ++i)
      tensors[0][i] *= std::sqrt((tensors[3][i] + kNormEpsilon) / (tensors[3][i] + epsilon));
    return norm(x, std::move(tensors));
  }

  // A norm can add a number to each channel, or multiply each by one.
  Value with_constant(const Node& node, const std::string& name, const std::string& constant) {
    const Value x = value_of(name);
    const int channels = shape_of(x).channels;
    const Tensor given = file_.floats(constant);
    if (given.values.size() > 1 && is_board(shape_of(x)) &&
        (x.order != Value::Order::kPlanes || given.shape.size() < 3 ||
         given.shape.rbegin()[2] != std::ssize(given.values)))
      refuse(node, node.op_type() + " of a constant for each cell");
    const std::vector<float> zeros(channels);
    std::array tensors = {std::vector(channels, 1.0F), zeros, zeros,
                          std::vector(channels, 1 - kNormEpsilon)};
    tensors[node.op_type() == "Add"] = vector_of(constant, channels);
    return {norm(x.layer, std::move(tensors)), x.order};
  }

  // The activation that multiplying `x` by `gate` amounts to, if any.
  std::optional<Op> gated(const std::string& x, const std::string& gate) const {
    const auto is_of_x = [&](const Node* node) {
      return node && file_.original(input(*node, 0)) == file_.original(x);
    };
    if (is_of_x(file_.source(gate, "Sigmoid"))) return Op::kSilu;
    const Node* tanh = file_.source(gate, "Tanh");
    if (tanh && is_of_x(file_.source(input(*tanh, 0), "Softplus"))) return Op::kMish;
    return std::nullopt;
  }

  Value arithmetic(const Node& node) {
    const bool adds = node.op_type() == "Add";
    // These layers spread a vector over the board by themselves.
    const std::array operands = {file_.before(input(node, 0), {"Expand"}),
                                 file_.before(input(node, 1), {"Expand"})};
    for (const int first : {0, 1}) {
      const std::string& x = operands[first];
      const std::string& y = operands[1 - first];
      if (file_.is_constant(y)) return with_constant(node, x, y);
      if (const auto activation = adds ? std::nullopt : gated(x, y))
        return activate(x, *activation);
    }
    Value x = value_of(operands[0]);
    Value y = value_of(operands[1]);
    if (shape_of(x).size() < shape_of(y).size()) std::swap(x, y);
    if (is_board(shape_of(y)) && x.order != y.order)
      refuse(node, node.op_type() + " of boards in different orders");
    return {graph_.add({new_name(), adds ? Op::kAdd : Op::kMultiply, {x.layer, y.layer}}), x.order};
  }

  LayerId pool(const Node& node, Op op) {
    if (node.op_type().starts_with("Reduce")) {
      Numbers axes = has_input(node, 1) ? file_.integers(input(node, 1)) : integers(node, "axes");
      std::ranges::sort(axes);
      if (axes != Numbers{2, 3} && axes != Numbers{-2, -1})
        refuse(node, node.op_type() + " other than over the board");
    }
    const LayerId x = planes(node);
    const Shape shape = graph_.shape_of(x);
    if ((node.op_type() == "MaxPool" || node.op_type() == "AveragePool") &&
        (integers(node, "kernel_shape") != Numbers{shape.rows, shape.columns} ||
         integers(node, "pads", Numbers(4, 0)) != Numbers(4, 0) || pads_by_itself(node)))
      refuse(node, node.op_type() + " over less than the whole board");
    return graph_.add({new_name(), op, {x}});
  }

  // Some of a value's channels, or of the numbers of a flattened board. A layer whose weights are
  // ones and zeros picks them.
  Value select(const Node& node, const std::string& output) {
    constexpr std::int64_t kMostWeights = 1 << 26;
    const Value x = value_of(input(node, 0));
    const Shape shape = shape_of(x);
    const bool has_planes = is_board(shape) && x.order == Value::Order::kPlanes;
    const int size = has_planes ? shape.channels : shape.size();
    const auto [axis, indices] = file_.selection(node, output, size);
    // A pooled board still has its rows and columns, one of each.
    if (axis > 1 && shape.cells() == 1) return x;
    if ((axis != 1 && (axis != -1 || has_planes)) || indices.empty() ||
        std::ssize(indices) * size > kMostWeights)
      refuse(node, node.op_type() + " other than of channels");
    const auto width = static_cast<int>(indices.size());
    Tensor weight{{width, size}, std::vector<float>(indices.size() * size)};
    for (std::size_t i = 0; i < indices.size(); ++i) weight.values[i * size + indices[i]] = 1;
    if (has_planes) weight.shape.resize(4, 1);
    if (!has_planes && !is_channels_last(x))
      weight.values = transposed(weight.values, width, shape.channels);
    const std::string name = new_name();
    model_.weights[name + ".weight"] = std::move(weight);
    return {has_planes ? ops_.conv(name, x.layer, width, 1, false)
                       : ops_.dense(name, x.layer, width, false)};
  }

  // A board can only be flattened. A vector stays one, whatever its dimensions.
  Value reshape(const Node& node) {
    const Value x = value_of(input(node, 0));
    if (!is_board(shape_of(x))) return x;
    bool flattens = node.op_type() == "Flatten" && integer(node, "axis", 1) == 1;
    if (node.op_type() == "Reshape") {
      const Node* sizes = file_.source(input(node, 1), "Concat");
      flattens = (sizes ? sizes->input_size() : std::ssize(file_.integers(input(node, 1)))) == 2;
    }
    if (!flattens) refuse(node, node.op_type() + " that does not flatten a board");
    return {x.layer, x.order == Value::Order::kPlanes ? Value::Order::kFlatPlanes : x.order};
  }

  LayerId concat(const Node& node) {
    std::vector<LayerId> parts;
    for (const std::string& name : node.input()) {
      const Value part = value_of(name);
      if (std::abs(integer(node, "axis", 1)) != 1 ||
          (is_board(shape_of(part)) && part.order == Value::Order::kPlanes))
        refuse(node, "Concat of boards");
      parts.push_back(flat(name));
    }
    return graph_.add({new_name(), Op::kConcat, parts});
  }

  // ONNX has the update gate first, and the graph the reset gate.
  LayerId gru(const Node& node) {
    const Node* steps = file_.source(input(node, 0), "Transpose");
    const std::int64_t width = std::clamp<std::int64_t>(integer(node, "hidden_size", 1), 1, 4096);
    if (!steps || integer(node, "linear_before_reset", 0) != 1 || node.input_size() != 4 ||
        node.output_size() != 2 || !node.output(0).empty())
      refuse(node, "GRU other than as Ludus exports it");
    const Value x = value_of(input(*steps, 0));
    const std::string name = new_name();
    const auto set = [&](const char* part, Numbers shape, std::vector<float> values) {
      const auto second = values.begin() + values.size() / 3;
      std::swap_ranges(values.begin(), second, second);
      model_.weights[name + part] = {std::move(shape), std::move(values)};
    };
    const std::vector<float> bias = vector_of(input(node, 3), 6 * width);
    set(".weight_ih", {3 * width, shape_of(x).channels},
        vector_of(input(node, 1), 3 * width * shape_of(x).channels));
    set(".weight_hh", {3 * width, width}, vector_of(input(node, 2), 3 * width * width));
    set(".bias_ih", {3 * width}, {bias.begin(), bias.begin() + 3 * width});
    set(".bias_hh", {3 * width}, {bias.begin() + 3 * width, bias.end()});
    return graph_.add({name, Op::kGru, {x.layer}, {.channels = static_cast<int>(width)}});
  }

  const File& file_;
  Model& model_;
  Graph& graph_ = model_.graph;
  GraphBuilder ops_{graph_};
  std::map<std::string, Value> values_;
};

Layers::Layers(const File& file, Model& model, const std::vector<std::string>& inputs)
    : translator_(std::make_unique<Translator>(file, model, inputs)) {}

Layers::~Layers() = default;

LayerId Layers::flat(const std::string& name) { return translator_->flat(name); }

}  // namespace ludus::onnx_import
