#pragma once

#include <optional>
#include <string_view>

namespace ludus {

// Where a network runs: the processor, or a GPU.
struct Device {
  std::optional<int> gpu{};

  // Reads "cpu", "cuda" or "auto". The GPU is the one that LOCAL_RANK names, or else the first.
  // Throws InputError for another word, and if "cuda" asks for a GPU that is not there.
  static Device choose(std::string_view name);
};

// Spares a process the seconds that loading LibTorch takes, only to find no GPU.
bool has_nvidia_driver();

}  // namespace ludus
