#include "core/train/torch_module.h"

#include <dlfcn.h>
#include <link.h>

#include <stdexcept>

#include "core/util/files.h"

namespace ludus {
namespace {

constexpr const char* kModuleFile = "libludus_torch.so";

// The program, or the shared library if this code is linked into one.
Path containing_file() {
  Dl_info symbol{};
  link_map* object = nullptr;
  dladdr1(kModuleFile, &symbol, reinterpret_cast<void**>(&object), RTLD_DL_LINKMAP);
  return object && *object->l_name ? Path(object->l_name) : own_executable();
}

const TorchModule* load() {
  // The module is in the same folder as built, and in ../lib/ludus once installed.
  const Path folder = containing_file().parent_path();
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
  std::unique_ptr<Trainer> trainer =
      torch_module().trainer(fuse(graph), graph.parameters(), options);
  trainer->restore(state);
  return trainer;
}

}  // namespace ludus
