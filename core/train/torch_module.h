#pragma once

#include "core/train/trainer.h"

namespace ludus {

class Predictor;

// The wall in front of LibTorch: only plain buffers cross it. Thread-safe.
class TorchModule {
 public:
  virtual ~TorchModule() = default;

  virtual const char* version() const = 0;
  virtual bool has_cuda() const = 0;
  virtual int gpus() const = 0;

  // It has no weights until it is restored.
  virtual std::unique_ptr<Trainer> trainer(const Graph& graph,
                                           const std::vector<Parameter>& parameters,
                                           const TrainerOptions& options) const = 0;
  // On a GPU it runs in half precision, unless `precision` is fp32.
  virtual std::unique_ptr<Predictor> predictor(const Graph& graph, const Tensors& weights,
                                               Device device, Precision precision) const = 0;
  // Copies a batch to a GPU ahead of its step, beside whatever the GPU is computing.
  virtual void upload(Batch& batch, Device device) const = 0;
};

// Loads the module on first use.
const TorchModule& torch_module();

// The module's only entry point.
extern "C" const TorchModule* ludus_torch_module();

}  // namespace ludus
