#pragma once

#include <optional>

namespace ludus {

class BackendProvider;

// Where a network runs. By default that is the processor, with Ludus's own back end.
struct Device {
  std::optional<int> gpu{};
  const BackendProvider* provider = nullptr;  // Needed to run a model on a GPU.
};

}  // namespace ludus
