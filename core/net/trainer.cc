#include "core/net/trainer.h"

#include <dlfcn.h>
#include <malloc.h>

#include <stdexcept>

#include "core/util/files.h"

namespace ludus {
namespace {

// Every step frees and allocates the same large tensors. Handing them back to the kernel in
// between would cost a page fault for every 4 KiB of them.
void keep_freed_memory() {
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
}

auto* load_entry_point() {
  const Path path = own_executable().parent_path() / "libludus_torch.so";
  // Never closed, because LibTorch cannot be unloaded.
  void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* entry = module ? dlsym(module, "ludus_new_trainer") : nullptr;
  if (!entry)
    throw std::runtime_error(std::string("cannot load the training module: ") + dlerror());
  keep_freed_memory();
  return reinterpret_cast<decltype(&ludus_new_trainer)>(entry);
}

}  // namespace

std::unique_ptr<Trainer> make_trainer(const Graph& graph, const Tensors& state,
                                      const TrainerOptions& options) {
  static auto* const new_trainer = load_entry_point();
  std::unique_ptr<Trainer> trainer(new_trainer(graph, graph.parameters(), options));
  trainer->restore(state);
  return trainer;
}

}  // namespace ludus
