#include "core/model/import/onnx_file.h"

#include <algorithm>
#include <cstring>
#include <set>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::onnx_import {
namespace {

// Nodes are translated by recursion, which this keeps within the stack.
constexpr int kMostNodes = 2000;

const onnx::AttributeProto* attribute_of(const onnx::NodeProto& node, std::string_view name) {
  const auto found = std::ranges::find(node.attribute(), name, &onnx::AttributeProto::name);
  return found == node.attribute().end() ? nullptr : &*found;
}

template <typename Number>
std::vector<Number> numbers_in(const onnx::TensorProto& tensor, const auto& listed) {
  std::vector<Number> numbers(listed.begin(), listed.end());
  if (tensor.raw_data().size() >= sizeof(Number)) {
    numbers.resize(tensor.raw_data().size() / sizeof(Number));
    std::memcpy(numbers.data(), tensor.raw_data().data(), numbers.size() * sizeof(Number));
  }
  double count = 1;
  for (const std::int64_t extent : tensor.dims()) count *= std::max<double>(0, extent);
  if (numbers.empty() || count != static_cast<double>(numbers.size()))
    throw InputError("its tensor {} is damaged", quote(tensor.name()));
  return numbers;
}

}  // namespace

// Nodes must come after their sources, as ONNX demands. That rules out cycles.
File::File(std::string_view bytes) {
  if (!model_.ParseFromArray(bytes.data(),
                             static_cast<int>(std::min<std::size_t>(bytes.size(), INT32_MAX))))
    throw InputError("it is a damaged ONNX file");
  if (graph().node_size() > kMostNodes) throw InputError("it has more than {} nodes", kMostNodes);
  std::set<std::string> known = {""};
  for (const onnx::ValueInfoProto& each : graph().input()) known.insert(each.name());
  for (const onnx::TensorProto& tensor : graph().initializer())
    constants_[*known.insert(tensor.name()).first] = &tensor;
  for (const onnx::NodeProto& node : graph().node()) {
    for (const std::string& name : node.input()) {
      if (!known.contains(name)) throw InputError("{} is used before it is made", quote(name));
    }
    for (const std::string& name : node.output()) {
      if (name.empty()) continue;
      if (!known.insert(name).second) throw InputError("{} is made twice", quote(name));
      if (node.op_type() == "Identity" || node.op_type() == "Dropout") {
        originals_[name] = original(input(node, 0));
      } else if (node.op_type() == "Constant" && attribute_of(node, "value")) {
        constants_[name] = &attribute_of(node, "value")->t();
      } else {
        nodes_[name] = &node;
      }
    }
  }
}

std::string File::metadata(std::string_view key) const {
  const auto found =
      std::ranges::find(model_.metadata_props(), key, &onnx::StringStringEntryProto::key);
  return found == model_.metadata_props().end() ? "" : found->value();
}

const std::string& File::original(const std::string& name) const {
  const auto found = originals_.find(name);
  return found == originals_.end() ? name : found->second;
}

const onnx::NodeProto* File::source(const std::string& name) const {
  const auto found = nodes_.find(original(name));
  return found == nodes_.end() ? nullptr : found->second;
}

const onnx::NodeProto* File::source(const std::string& name, std::string_view op) const {
  const onnx::NodeProto* node = source(name);
  return node && node->op_type() == op ? node : nullptr;
}

std::string File::before(std::string name, std::initializer_list<std::string_view> ops) const {
  for (const onnx::NodeProto* node = source(name);
       node && std::ranges::count(ops, node->op_type()) > 0; node = source(name))
    name = input(*node, 0);
  return name;
}

const onnx::TensorProto& File::constant(const std::string& name, int type) const {
  if (!is_constant(name)) throw InputError("{} must be a constant", quote(name));
  const onnx::TensorProto& tensor = *constants_.at(original(name));
  if (tensor.data_type() != type)
    throw InputError("{} must hold {}", quote(name),
                     type == onnx::TensorProto::FLOAT ? "float32" : "int64");
  return tensor;
}

Tensor File::floats(const std::string& name) const {
  const onnx::TensorProto& tensor = constant(name, onnx::TensorProto::FLOAT);
  return {{tensor.dims().begin(), tensor.dims().end()},
          numbers_in<float>(tensor, tensor.float_data())};
}

Numbers File::integers(const std::string& name) const {
  const onnx::TensorProto& tensor = constant(name, onnx::TensorProto::INT64);
  return numbers_in<std::int64_t>(tensor, tensor.int64_data());
}

File::Selection File::selection(const onnx::NodeProto& node, const std::string& output,
                                std::int64_t size) const {
  if (node.op_type() == "Slice") return slice(node, size);
  if (node.op_type() == "Split") return split(node, output, size);
  Selection gathered{integer(node, "axis", 0), integers(input(node, 1))};
  for (std::int64_t& index : gathered.indices) {
    if (index < -size || index >= size) refuse(node, "Gather other than of channels");
    index = (index + size) % size;
  }
  return gathered;
}

File::Selection File::slice(const onnx::NodeProto& node, std::int64_t size) const {
  const auto only = [&](int index, std::int64_t otherwise) {
    const Numbers given =
        has_input(node, index) ? integers(input(node, index)) : Numbers{otherwise};
    if (given.size() != 1) refuse(node, "Slice along several axes");
    return given[0];
  };
  const auto place = [&](std::int64_t index) {
    return std::clamp<std::int64_t>(index < 0 ? index + size : index, 0, size);
  };
  const std::int64_t step = std::min(only(4, 1), size);
  if (step < 1) refuse(node, "Slice backwards");
  Selection sliced{only(3, 0), {}};
  for (std::int64_t index = place(only(1, 0)); index < place(only(2, size)); index += step)
    sliced.indices.push_back(index);
  return sliced;
}

File::Selection File::split(const onnx::NodeProto& node, const std::string& output,
                            std::int64_t size) const {
  const Numbers even(node.output_size(), (size + node.output_size() - 1) / node.output_size());
  const Numbers lengths =
      has_input(node, 1) ? integers(input(node, 1)) : onnx_import::integers(node, "split", even);
  if (lengths.size() != even.size()) refuse(node, "Split into other parts than it has outputs");
  Selection part{integer(node, "axis", 0), {}};
  std::int64_t index = 0;
  for (int i = 0; i < node.output_size(); ++i) {
    for (std::int64_t taken = 0; taken < lengths[i] && index < size; ++taken, ++index) {
      if (node.output(i) == output) part.indices.push_back(index);
    }
  }
  return part;
}

void refuse(const onnx::NodeProto& node, std::string_view what) {
  throw InputError(
      "the node {} needs the operation {}, which Ludus's networks lack",
      quote(node.name().empty() && node.output_size() > 0 ? node.output(0) : node.name()),
      quote(what));
}

bool has_input(const onnx::NodeProto& node, int index) {
  return index < node.input_size() && !node.input(index).empty();
}

const std::string& input(const onnx::NodeProto& node, int index) {
  if (!has_input(node, index))
    throw InputError("a node {} has too few inputs", quote(node.op_type()));
  return node.input(index);
}

Numbers integers(const onnx::NodeProto& node, std::string_view attribute, Numbers otherwise) {
  const onnx::AttributeProto* found = attribute_of(node, attribute);
  return found ? Numbers(found->ints().begin(), found->ints().end()) : std::move(otherwise);
}

std::int64_t integer(const onnx::NodeProto& node, std::string_view attribute,
                     std::int64_t otherwise) {
  const onnx::AttributeProto* found = attribute_of(node, attribute);
  return found ? found->i() : otherwise;
}

float real(const onnx::NodeProto& node, std::string_view attribute, float otherwise) {
  const onnx::AttributeProto* found = attribute_of(node, attribute);
  return found ? found->f() : otherwise;
}

}  // namespace ludus::onnx_import
