#include "core/train/choose_device.h"

#include <mutex>

#include "core/train/nvidia_driver.h"
#include "core/train/torch_module.h"
#include "core/train/torch_source.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"

namespace ludus {
namespace {

int local_rank() {
  const char* text = std::getenv("LOCAL_RANK");
  const int rank = text ? parse_number<int>(text).value_or(-1) : 0;
  if (rank < 0) throw InputError("LOCAL_RANK is {}, which is no number of a GPU", quote(text));
  return rank;
}

}  // namespace

std::optional<std::string> why_no_gpu() {
  if (!nvidia_driver())
    return "there is no NVIDIA driver; install one, or put its libcuda.so.1 on the library path";
  const int gpu = local_rank();
  try {
    const CudaSupport cuda = torch_source().cuda();
    if (cuda.version == 0) return cuda.obstacle;
    if (auto obstacle = why_unusable(*nvidia_driver(), cuda.version, gpu)) return obstacle;
    torch_module();
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return std::nullopt;
}

Device choose_device(DeviceChoice wanted) {
  if (wanted == DeviceChoice::kCpu || (wanted == DeviceChoice::kAuto && !nvidia_driver()))
    return {};
  const std::optional<std::string> obstacle = why_no_gpu();
  if (!obstacle) return {local_rank(), &torch_module(), wanted == DeviceChoice::kCudaGraphs};
  if (wanted != DeviceChoice::kAuto) throw InputError("the device is cuda, but {}", *obstacle);
  static std::once_flag warned;
  std::call_once(warned, [&] { log::warn("using the CPU and not a GPU, because {}", *obstacle); });
  return {};
}

std::string name_of(Device device) {
  if (!device.gpu) return "the CPU";
  return fmt::format("GPU {} ({})", *device.gpu, nvidia_driver()->gpus[*device.gpu].name);
}

std::optional<GpuLoad> load_of(Device device) {
  return device.gpu && nvidia_driver() ? load_of(nvidia_driver()->gpus[*device.gpu]) : std::nullopt;
}

std::string uuid_of(Device device) {
  return device.gpu ? nvidia_driver()->gpus[*device.gpu].uuid : "";
}

}  // namespace ludus
