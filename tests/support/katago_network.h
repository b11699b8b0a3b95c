#pragma once

#include <string>
#include <vector>

namespace ludus::test {

// A tiny network in KataGo's file format, with seeded random weights.
struct KataGoNetwork {
  int version = 16;
  std::vector<std::string> blocks = {"ordinary_block", "gpool_block", "nested_bottleneck_block"};
  std::string activation = "ACTIVATION_MISH";  // Versions before 11 have only ReLU.
  bool binary = true;

  std::string bytes() const;
};

}  // namespace ludus::test
