#include "core/train/choose_device.h"

#include <dlfcn.h>

#include "core/train/torch_module.h"
#include "core/util/error.h"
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

bool has_nvidia_driver() { return dlopen("libcuda.so.1", RTLD_LAZY | RTLD_LOCAL) != nullptr; }

Device choose_device(std::string_view name) {
  if (name == "cpu" || (name == "auto" && (!has_nvidia_driver() || torch_module().gpus() == 0)))
    return {};
  if (name != "cuda" && name != "auto")
    throw InputError("unknown device {}; use auto, cpu or cuda", quote(name));
  if (!torch_module().has_cuda())
    throw InputError(
        "the device is cuda, but this build has no CUDA; scripts/build-cuda makes one");
  if (!has_nvidia_driver())
    throw InputError("the device is cuda, but no NVIDIA driver is installed");
  if (local_rank() >= torch_module().gpus()) {
    throw InputError("the device is GPU {}, but CUDA finds {} GPUs", local_rank(),
                     torch_module().gpus());
  }
  return {local_rank(), &torch_module()};
}

}  // namespace ludus
