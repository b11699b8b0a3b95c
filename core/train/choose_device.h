#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/config/choices.h"
#include "core/inference/device.h"
#include "core/train/nvidia_driver.h"

namespace ludus {

// The GPU is the one that LOCAL_RANK names, or else the first. Throws InputError if kCuda asks for
// a GPU that cannot be used. kAuto warns if it passes over a driver that is installed.
Device choose_device(DeviceChoice wanted);

// The choice that gives this device again.
inline DeviceChoice choice_of(Device device) {
  if (!device.gpu) return DeviceChoice::kCpu;
  return device.uses_graphs ? DeviceChoice::kCudaGraphs : DeviceChoice::kCuda;
}
// Why this process cannot use its GPU; nothing if it can, and then LibTorch is loaded.
std::optional<std::string> why_no_gpu();

// Such as "the CPU" or "GPU 0 (NVIDIA L4)".
std::string name_of(Device device);

// Nothing for the CPU.
std::optional<GpuLoad> load_of(Device device);
// Tells one GPU from every other, on any machine. It is empty for the CPU.
std::string uuid_of(Device device);

}  // namespace ludus
