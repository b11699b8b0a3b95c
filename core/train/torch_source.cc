#include "core/train/torch_source.h"

#include "core/train/torch_module.h"

namespace ludus {
namespace {

class BesideTheProgram final : public TorchSource {
 public:
  std::string version() const override { return torch_module().version(); }

  CudaSupport cuda() const override {
    return {.obstacle =
                "this build has no CUDA; install Ludus with pip, beside a PyTorch that has"};
  }

  void prepare() const override {}

  // The module is in the same folder as built, and in ../lib/ludus once installed.
  Path open() const override {
    constexpr const char* kFile = "libludus_torch.so";
    const Path folder = own_executable().parent_path();
    return exists(folder / kFile) ? folder / kFile : folder.parent_path() / "lib/ludus" / kFile;
  }
};

const BesideTheProgram kBesideTheProgram;
const TorchSource* current = &kBesideTheProgram;

}  // namespace

const TorchSource& torch_source() { return *current; }

void use_torch_source(const TorchSource& source) { current = &source; }

}  // namespace ludus
