#include <ATen/Context.h>
#include <torch/csrc/api/include/torch/version.h>

#include "core/train/torch/gpu.h"
#include "core/train/torch/tensors.h"
#include "core/train/torch/torch_backend.h"
#include "core/train/torch/torch_trainer.h"
#include "core/train/torch_module.h"

namespace ludus::training {
namespace {

// By default cuDNN rounds fp32 to TF32, which has no more digits than fp16. The switch holds for
// the whole process, which may be a user's Python, so it is left alone until fp32 is asked for.
// With graphs, the other precisions let dense layers use the tensor cores too.
void choose_tf32(Precision precision, Device device) {
  if (!device.gpu || (precision != Precision::kFp32 && !device.uses_graphs)) return;
  at::globalContext().setAllowTF32CuDNN(precision != Precision::kFp32);
  at::globalContext().setAllowTF32CuBLAS(precision != Precision::kFp32);
}

class Module final : public TorchModule {
 public:
  const char* version() const override { return TORCH_VERSION; }

  bool supports(Precision precision, Device device) const override {
    if (precision == Precision::kBf16) return !device.gpu || gpu::has_bf16(*device.gpu);
    if (precision == Precision::kFp16) return device.gpu || TORCH_VERSION_MAJOR >= 2;
    return precision == Precision::kFp32;
  }

  std::unique_ptr<Trainer> trainer(const FusedGraph& graph,
                                   const std::vector<Parameter>& parameters,
                                   const TrainerOptions& options) const override {
    choose_tf32(options.precision, options.device);
    return new_trainer(graph, parameters, options);
  }

  std::unique_ptr<Backend> backend(const FusedGraph& graph, const Tensors& weights, Device device,
                                   Precision precision, RowSizes sizes) const override {
    choose_tf32(precision, device);
    return new_backend(graph, weights, device, precision, sizes);
  }

  void upload(Batch& batch, Device device) const override {
    gpu::on_side_stream(*device.gpu,
                        [&] { batch.uploaded = std::make_shared<BatchTensors>(batch, device); });
  }
};

}  // namespace
}  // namespace ludus::training

const ludus::TorchModule* ludus::ludus_torch_module() {
  static const training::Module module;
  return &module;
}
