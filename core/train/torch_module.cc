#include "core/train/torch_module.h"

#include <dlfcn.h>
#include <malloc.h>

#include <stdexcept>

#include "core/util/files.h"

namespace ludus {
namespace {

constexpr const char* kModuleFile = "libludus_torch.so";

// Every step frees and allocates the same large tensors. Handing them back to the kernel in
// between would cost a page fault for every 4 KiB of them.
void keep_freed_memory() {
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
}

const TorchModule* load() {
  // It is beside the command as built, and in ../lib/ludus once installed.
  const Path folder = own_executable().parent_path();
  Path path = folder / kModuleFile;
  if (!exists(path)) path = folder.parent_path() / "lib/ludus" / kModuleFile;
  // Never closed, because LibTorch cannot be unloaded.
  void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* entry = module ? dlsym(module, "ludus_torch_module") : nullptr;
  if (!entry)
    throw std::runtime_error(std::string("cannot load the LibTorch module: ") + dlerror());
  return reinterpret_cast<decltype(&ludus_torch_module)>(entry)();
}

}  // namespace

const TorchModule& torch_module() {
  static const TorchModule* const module = load();
  return *module;
}

std::unique_ptr<Trainer> make_trainer(const Graph& graph, const Tensors& state,
                                      const TrainerOptions& options) {
  keep_freed_memory();
  std::unique_ptr<Trainer> trainer = torch_module().trainer(graph, graph.parameters(), options);
  trainer->restore(state);
  return trainer;
}

}  // namespace ludus
