#include "core/model/safetensors.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/model/model_json.h"
#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"
#include "core/util/versions.h"

namespace ludus {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::uint64_t kLongestHeader = 16 << 20;
constexpr const char* kMetadataKey = "__metadata__";

std::string_view bytes_of(const Tensor& tensor) {
  return {reinterpret_cast<const char*>(tensor.values.data()),
          tensor.values.size() * sizeof(float)};
}

Tensor read_tensor(const std::string& name, const nlohmann::json& entry, std::string_view data) {
  if (entry.at("dtype") != "F32")
    throw InputError("tensor {} is not of 32-bit floats", quote(name));
  Tensor tensor{.shape = entry.at("shape")};
  const auto [begin, end] = entry.at("data_offsets").get<std::array<std::uint64_t, 2>>();
  double size = sizeof(float);
  for (const std::int64_t extent : tensor.shape) size *= std::max<double>(extent, 0);
  if (begin >= end || end > data.size() || size != static_cast<double>(end - begin)) {
    throw InputError("damaged: tensor {} is cut short or misplaced", quote(name));
  }
  tensor.values.resize((end - begin) / sizeof(float));
  std::memcpy(tensor.values.data(), data.data() + begin, end - begin);
  return tensor;
}

TensorFile read_entries(const nlohmann::json& header, std::string_view data) {
  TensorFile file;
  std::uint64_t claimed = 0;
  for (const auto& [name, entry] : header.get_ref<const nlohmann::json::object_t&>()) {
    if (name == kMetadataKey) {
      entry.get_to(file.metadata);
      continue;
    }
    claimed += bytes_of(file.tensors[name] = read_tensor(name, entry, data)).size();
    if (claimed > data.size()) throw InputError("damaged: its tensors overlap");
  }
  return file;
}

}  // namespace

std::string TensorFile::serialize() const {
  nlohmann::json header;
  header[kMetadataKey] = metadata;
  header[kMetadataKey]["checksum"] = checksum_of(tensors);
  std::string data;
  for (const auto& [name, tensor] : tensors) {
    const std::size_t begin = data.size();
    data += bytes_of(tensor);
    header[name] = {
        {"dtype", "F32"}, {"shape", tensor.shape}, {"data_offsets", {begin, data.size()}}};
  }
  std::string text = header.dump();
  text.resize((text.size() + 7) / 8 * 8, ' ');
  const auto length = std::bit_cast<std::array<char, 8>>(std::uint64_t{text.size()});
  return std::string(length.data(), length.size()) + text + data;
}

TensorFile TensorFile::parse(std::string_view bytes) {
  std::uint64_t length = 0;
  if (bytes.size() > sizeof length) std::memcpy(&length, bytes.data(), sizeof length);
  if (length == 0 || length > kLongestHeader || length > bytes.size() - sizeof length) {
    throw InputError("not a safetensors file, or cut short");
  }
  bytes.remove_prefix(sizeof length);
  TensorFile file;
  try {
    file = read_entries(parse_model_json(bytes.substr(0, length)), bytes.substr(length));
  } catch (const nlohmann::json::exception&) {
    throw InputError("damaged: its header is not readable");
  }
  const auto stated = file.metadata.extract("checksum");
  if (stated && stated.mapped() != checksum_of(file.tensors)) {
    throw InputError("damaged: its tensors do not match their checksum");
  }
  return file;
}

const std::string& TensorFile::entry(const std::string& key) const {
  const auto found = metadata.find(key);
  if (found == metadata.end()) throw InputError("its metadata has no {}", quote(key));
  return found->second;
}

void TensorFile::set_format(std::string_view format, int version) {
  metadata["format"] = format;
  metadata["format_version"] = std::to_string(version);
}

void TensorFile::expect_format(std::string_view format, int newest) const {
  if (!metadata.contains("format") || entry("format") != format)
    throw InputError("not a {} file", format);
  check_version(format, parse_number<int>(entry("format_version")).value_or(0), newest);
}

// In order of name, so that it still holds after another program has reordered the file.
std::string checksum_of(const Tensors& tensors) {
  std::uint32_t sum = 0;
  for (const auto& [name, tensor] : tensors) sum = checksum(bytes_of(tensor), sum);
  return fmt::format("{:08x}", sum);
}

bool all_finite(const Tensors& tensors, float limit) {
  return std::ranges::all_of(tensors, [&](const auto& named) {
    return std::ranges::all_of(named.second.values, [&](float x) { return std::abs(x) <= limit; });
  });
}

}  // namespace ludus
