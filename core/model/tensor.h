#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace ludus {

struct Tensor {
  std::vector<std::int64_t> shape;
  std::vector<float> values;

  bool operator==(const Tensor&) const = default;
};

using Tensors = std::map<std::string, Tensor>;

}  // namespace ludus
