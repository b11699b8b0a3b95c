#pragma once

#include <limits>
#include <map>
#include <string>
#include <string_view>

#include "core/model/tensor.h"

namespace ludus {

constexpr std::uint64_t kLargestTensorFile = std::uint64_t{2} << 30;

// The content of a safetensors file of 32-bit floats.
struct TensorFile {
  std::map<std::string, std::string> metadata;
  Tensors tensors;

  // Adds a checksum to the metadata.
  std::string serialize() const;
  // Whether a file starts with the size of a header, and then with that header's JSON.
  static bool recognises(std::string_view head) {
    return head.size() > 8 && head[7] == 0 && head[6] == 0 && head[8] == '{';
  }
  // Throws InputError for a damaged file.
  static TensorFile parse(std::string_view bytes);

  // Throws InputError if the key is missing.
  const std::string& entry(const std::string& key) const;

  void set_format(std::string_view format, int version);
  // Throws InputError for another format, or a version above `newest`.
  void expect_format(std::string_view format, int newest) const;
};

std::string checksum_of(const Tensors& tensors);

bool all_finite(const Tensors& tensors, float limit = std::numeric_limits<float>::max());

}  // namespace ludus
