#pragma once

#include <string>

#include "core/util/files.h"

namespace ludus {

struct CudaSupport {
  int version = 0;         // Such as 13020 for CUDA 13.2, or 0 if the module cannot use a GPU.
  std::string obstacle{};  // With the version 0, why not, and what to install.
};

// Where the LibTorch module comes from. The program has one beside it, and the Python package
// compiles one for the PyTorch that it finds. Each function may throw a std::runtime_error whose
// one line says what to install. Thread-safe.
class TorchSource {
 public:
  virtual ~TorchSource() = default;

  // These two never compile.
  virtual std::string version() const = 0;
  virtual CudaSupport cuda() const = 0;
  // Compiles the module, unless that has been done. It starts no thread.
  virtual void prepare() const = 0;
  // The module's file, with the process made ready to load it.
  virtual Path open() const = 0;
};

const TorchSource& torch_source();
// Replaces the program's source. Call it before any thread starts.
void use_torch_source(const TorchSource& source);

}  // namespace ludus
