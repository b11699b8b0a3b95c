#pragma once

#include <optional>

namespace ludus {

class BackendProvider;

// Where a network runs. By default that is the processor, with Ludus's own back end.
struct Device {
  std::optional<int> gpu{};
  const BackendProvider* provider = nullptr;  // Needed to run a model on a GPU.
  // Whether to fold norms, fuse kernels and replay CUDA graphs, in place of the plain operations.
  bool uses_graphs = false;
};

}  // namespace ludus
