#pragma once

// Debian's ONNX is built with these, and its headers expect them.
#define ONNX_ML 1
#define ONNX_NAMESPACE onnx
#include <onnx/onnx_pb.h>

#include <map>
#include <string>
#include <vector>

#include "core/model/tensor.h"

namespace ludus::onnx_import {

using Numbers = std::vector<std::int64_t>;

// An ONNX file, with its nodes and constants found by name. All calls throw InputError.
class File {
 public:
  explicit File(std::string_view bytes);
  File(const File&) = delete;

  const onnx::GraphProto& graph() const { return model_.graph(); }
  // Empty if the file has no such entry.
  std::string metadata(std::string_view key) const;

  // The node that gives this value, past any that do nothing. Null for an input or a constant.
  const onnx::NodeProto* source(const std::string& name) const;
  // The same if it has that operation, and otherwise null.
  const onnx::NodeProto* source(const std::string& name, std::string_view op) const;
  // The first name that the value has.
  const std::string& original(const std::string& name) const;

  // The value that this one was made from, past any nodes with those operations.
  std::string before(std::string name, std::initializer_list<std::string_view> ops) const;
  bool is_constant(const std::string& name) const { return constants_.contains(original(name)); }
  Tensor floats(const std::string& name) const;
  Numbers integers(const std::string& name) const;

  struct Selection {
    std::int64_t axis;
    Numbers indices;  // Each is below the size.
  };
  // What a Gather, Slice or Split takes for that output, from an axis of that size.
  Selection selection(const onnx::NodeProto& node, const std::string& output,
                      std::int64_t size) const;

 private:
  Selection slice(const onnx::NodeProto& node, std::int64_t size) const;
  Selection split(const onnx::NodeProto& node, const std::string& output, std::int64_t size) const;
  const onnx::TensorProto& constant(const std::string& name, int type) const;

  onnx::ModelProto model_;
  std::map<std::string, const onnx::NodeProto*> nodes_;
  std::map<std::string, const onnx::TensorProto*> constants_;
  std::map<std::string, std::string> originals_;
};

// Says that the node needs `what`, which is its operation or a form of it.
[[noreturn]] void refuse(const onnx::NodeProto& node, std::string_view what);

// Throws InputError if the node has too few.
const std::string& input(const onnx::NodeProto& node, int index);
bool has_input(const onnx::NodeProto& node, int index);
Numbers integers(const onnx::NodeProto& node, std::string_view attribute, Numbers otherwise = {});
std::int64_t integer(const onnx::NodeProto& node, std::string_view attribute,
                     std::int64_t otherwise);
float real(const onnx::NodeProto& node, std::string_view attribute, float otherwise);

}  // namespace ludus::onnx_import
