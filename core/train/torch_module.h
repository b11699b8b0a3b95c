#pragma once

#include "core/inference/backend.h"
#include "core/train/trainer.h"

namespace ludus {

// The interface of the module that contains all use of LibTorch. Only plain buffers cross it. On a
// GPU its back ends run in half precision, unless they are asked for fp32. Thread-safe.
class TorchModule : public BackendProvider {
 public:
  virtual const char* version() const = 0;
  // Such as 13020 for CUDA 13.2, or 0 in a build without CUDA.
  virtual int cuda_version() const = 0;
  bool has_cuda() const { return cuda_version() > 0; }
  virtual int gpus() const = 0;

  // It has no weights until it is restored.
  virtual std::unique_ptr<Trainer> trainer(const FusedGraph& graph,
                                           const std::vector<Parameter>& parameters,
                                           const TrainerOptions& options) const = 0;
  // Copies a batch to a GPU ahead of its step, beside whatever the GPU is computing.
  virtual void upload(Batch& batch, Device device) const = 0;
};

// Loads the module on first use.
const TorchModule& torch_module();

// The module's only entry point.
extern "C" const TorchModule* ludus_torch_module();

}  // namespace ludus
