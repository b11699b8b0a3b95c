#include "core/train/nvidia_driver.h"

#include <dlfcn.h>
#include <fmt/format.h>

#include <array>
#include <memory>

namespace ludus {
namespace {

// The driver's C interface, which is called without its headers so that every build can ask it.
class DriverApi {
 public:
  explicit DriverApi(void* library) : library_(library) {}

  NvidiaDriver describe() const {
    NvidiaDriver driver;
    int count = 0;
    call("cuDriverGetVersion", &driver.cuda_version);
    if (call("cuInit", 0U)) call("cuDeviceGetCount", &count);
    for (int gpu = 0; gpu < count; ++gpu) driver.gpus.push_back(describe(gpu));
    return driver;
  }

  // Returns false if the driver lacks the function or the call fails.
  template <typename... Arguments>
  bool call(const char* function, Arguments... arguments) const {
    void* symbol = dlsym(library_, function);
    return symbol && reinterpret_cast<int (*)(Arguments...)>(symbol)(arguments...) == 0;
  }

 private:
  static constexpr int kMajorCapability = 75;
  static constexpr int kMinorCapability = 76;

  GpuInfo describe(int gpu) const {
    int device = 0;
    int major = 0;
    int minor = 0;
    std::array<char, 256> name{};
    std::array<unsigned char, 16> uuid{};
    call("cuDeviceGet", &device, gpu);
    call("cuDeviceGetName", name.data(), static_cast<int>(name.size()) - 1, device);
    call("cuDeviceGetAttribute", &major, kMajorCapability, device);
    call("cuDeviceGetAttribute", &minor, kMinorCapability, device);
    // Only the newer function tells the partitions of one GPU apart.
    if (!call("cuDeviceGetUuid_v2", uuid.data(), device))
      call("cuDeviceGetUuid", uuid.data(), device);
    return {name.data(), fmt::format("{:02x}", fmt::join(uuid, "")), 10 * major + minor};
  }

  void* library_;
};

// What NVIDIA's release notes ask for, for each major version of CUDA.
struct Requirement {
  int driver;
  int capability;
  const char* architecture;
};

Requirement requirement_of(int cuda_major) {
  return cuda_major >= 13 ? Requirement{580, 75, "Turing"} : Requirement{525, 50, "Maxwell"};
}

}  // namespace

const std::optional<NvidiaDriver>& nvidia_driver() {
  static const std::optional<NvidiaDriver> driver = []() -> std::optional<NvidiaDriver> {
    void* library = dlopen("libcuda.so.1", RTLD_LAZY | RTLD_LOCAL);
    if (!library) return std::nullopt;
    return DriverApi(library).describe();
  }();
  return driver;
}

std::optional<GpuLoad> load_of(const GpuInfo& gpu) {
  static void* const library = dlopen("libnvidia-ml.so.1", RTLD_LAZY | RTLD_LOCAL);
  static const DriverApi nvml(library);
  static const bool has_started = library != nullptr && nvml.call("nvmlInit_v2");
  const std::string_view id = gpu.uuid;
  const std::string name = fmt::format("GPU-{}-{}-{}-{}-{}", id.substr(0, 8), id.substr(8, 4),
                                       id.substr(12, 4), id.substr(16, 4), id.substr(20));
  void* device = nullptr;
  std::array<unsigned, 2> percent{};     // Of its cores, and of its memory's bus.
  std::array<std::uint64_t, 3> bytes{};  // In all, free, and used.
  if (!has_started || !nvml.call("nvmlDeviceGetHandleByUUID", name.c_str(), &device) ||
      !nvml.call("nvmlDeviceGetUtilizationRates", device, percent.data()) ||
      !nvml.call("nvmlDeviceGetMemoryInfo", device, bytes.data()))
    return std::nullopt;
  return GpuLoad{percent[0] / 100.0, static_cast<double>(bytes[2]), static_cast<double>(bytes[0])};
}

std::optional<std::string> why_unusable(const NvidiaDriver& driver, int built_for_cuda, int gpu) {
  const int major = built_for_cuda / 1000;
  const Requirement needed = requirement_of(major);
  if (driver.cuda_version / 1000 < major) {
    return fmt::format(
        "the NVIDIA driver supports CUDA {}.{}, and PyTorch needs CUDA {}; install driver {} or "
        "later, or a PyTorch for that driver",
        driver.cuda_version / 1000, driver.cuda_version % 1000 / 10, major, needed.driver);
  }
  if (gpu >= std::ssize(driver.gpus)) {
    return fmt::format(
        "there is no GPU {}, as the driver finds {}; check nvidia-smi, CUDA_VISIBLE_DEVICES and "
        "LOCAL_RANK",
        gpu, driver.gpus.size());
  }
  const GpuInfo& found = driver.gpus[gpu];
  if (found.capability >= needed.capability) return std::nullopt;
  return fmt::format("{} has compute capability {:.1f}, and CUDA {} needs {:.1f} ({}) or later",
                     found.name, found.capability / 10.0, major, needed.capability / 10.0,
                     needed.architecture);
}

}  // namespace ludus
