#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ludus {

struct GpuInfo {
  std::string name;
  std::string uuid;    // The same in every process that uses this GPU.
  int capability = 0;  // 75 for the compute capability 7.5.
};

struct NvidiaDriver {
  int cuda_version = 0;  // The newest that it supports, such as 13020 for CUDA 13.2.
  std::vector<GpuInfo> gpus{};
};

// Asks the driver itself, which takes far less time than loading LibTorch. Nothing if no driver is
// installed. The driver starts threads, so mask signals before the first call. Thread-safe.
const std::optional<NvidiaDriver>& nvidia_driver();

struct GpuLoad {
  double busy;  // The share of the last second or less in which it ran anything.
  double used_bytes;
  double total_bytes;
};
// Of all processes together; nothing if the driver's management library cannot say. Thread-safe.
std::optional<GpuLoad> load_of(const GpuInfo& gpu);

// Why a PyTorch for this version of CUDA cannot use that GPU; nothing if it can.
std::optional<std::string> why_unusable(const NvidiaDriver& driver, int built_for_cuda, int gpu);

}  // namespace ludus
