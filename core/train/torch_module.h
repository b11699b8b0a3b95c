#pragma once

#include "core/inference/backend.h"
#include "core/train/trainer.h"

namespace ludus {

// The interface of the module that contains all use of LibTorch. Only plain buffers cross it.
// Thread-safe.
class TorchModule : public BackendProvider {
 public:
  virtual const char* version() const = 0;

  // It has no weights until it is restored.
  virtual std::unique_ptr<Trainer> trainer(const FusedGraph& graph,
                                           const std::vector<Parameter>& parameters,
                                           const TrainerOptions& options) const = 0;
  // Copies a batch to a GPU ahead of its step, beside whatever the GPU is computing.
  virtual void upload(Batch& batch, Device device) const = 0;
};

// Loads the module on first use. Throws if the TorchSource cannot give it.
const TorchModule& torch_module();

// The one that runs the device, which may stand in for LibTorch.
inline const TorchModule& module_for(Device device) {
  return device.provider ? static_cast<const TorchModule&>(*device.provider) : torch_module();
}

// The module's only entry point.
extern "C" const TorchModule* ludus_torch_module();

}  // namespace ludus
