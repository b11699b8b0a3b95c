// Tensors that an ONNX file keeps in other files, as torch.onnx.export does by default.
#include <algorithm>

#include "core/model/import/onnx.h"
#include "core/model/import/onnx_file.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::onnx_import {
namespace {

std::string external_bytes(const onnx::TensorProto& tensor, const Path& folder,
                           std::uint64_t most) {
  std::map<std::string, std::string> entries;
  for (const auto& entry : tensor.external_data()) entries[entry.key()] = entry.value();
  // A stranger's model must not make Ludus read this machine's other files.
  const Path location = entries["location"];
  if (location.is_absolute() || std::ranges::count(location, Path("..")) > 0 ||
      !is_regular_file(folder / location)) {
    throw InputError("its weights are in {}, which must be a file in the same folder",
                     quote(location.string()));
  }
  const ludus::File file = open_to_read(folder / location);
  const std::uint64_t offset = parse_number<std::uint64_t>(entries["offset"]).value_or(0);
  const std::uint64_t rest = file.size() - std::min(offset, file.size());
  const std::uint64_t length = parse_number<std::uint64_t>(entries["length"]).value_or(rest);
  if (length > rest) throw InputError("{} is cut short", quote(location.string()));
  if (length > most) throw InputError("its weights are over the limit of 2 GiB");
  return file.read_at(offset, length);
}

}  // namespace

std::string self_contained(std::string bytes, const Path& folder) {
  onnx::ModelProto model;
  if (!model.ParseFromString(bytes)) return bytes;
  std::uint64_t size = bytes.size();
  for (onnx::TensorProto& tensor : *model.mutable_graph()->mutable_initializer()) {
    if (tensor.data_location() != onnx::TensorProto::EXTERNAL) continue;
    tensor.set_raw_data(external_bytes(
        tensor, folder, kLargestTensorFile - std::min(size + 1, kLargestTensorFile)));
    size += tensor.raw_data().size();
    tensor.clear_data_location();
    tensor.clear_external_data();
  }
  return size == bytes.size() ? bytes : model.SerializeAsString();
}

}  // namespace ludus::onnx_import
