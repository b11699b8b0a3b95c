#include "core/train/torch_module.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <atomic>
#include <stdexcept>

#include "core/train/torch_source.h"

namespace ludus {
namespace {

const TorchModule* load(const Path& path) {
  // Never closed, because LibTorch cannot be unloaded.
  void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* entry = module ? dlsym(module, "ludus_torch_module") : nullptr;
  if (!entry)
    throw std::runtime_error(
        fmt::format("cannot load the LibTorch module: {}; install Ludus again", dlerror()));
  return reinterpret_cast<decltype(&ludus_torch_module)>(entry)();
}

}  // namespace

// It holds no lock, because the source may wait for Python's. Loading twice gives the same module.
const TorchModule& torch_module() {
  static std::atomic<const TorchModule*> module = nullptr;
  if (!module) module = load(torch_source().open());
  return *module;
}

std::unique_ptr<Trainer> make_trainer(const Graph& graph, const Tensors& state,
                                      const TrainerOptions& options) {
  std::unique_ptr<Trainer> trainer =
      module_for(options.device).trainer(fuse(graph), graph.parameters(), options);
  trainer->restore(state);
  return trainer;
}

}  // namespace ludus
