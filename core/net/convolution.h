#pragma once

#include <memory>
#include <vector>

#include "core/net/kernels.h"

namespace ludus {

// A oneDNN convolution with its bias, skip and ReLU fused. A dense layer is one too, with a kernel
// of 1 over its flattened source. Use it from one thread at a time.
class Convolution {
 public:
  struct Spec {
    std::vector<float> weights;  // Outputs × inputs × kernel × kernel.
    std::vector<float> bias;
    int kernel;
    bool adds_to_output;  // The output already holds the skip.
    bool relu;
  };

  explicit Convolution(Spec spec);
  Convolution(Convolution&&) noexcept;
  ~Convolution();

  // The first call with each batch size is slow. Shapes and precisions must never change.
  void run(const Activations& from, const Activations& to);

 private:
  struct Primitives;
  std::unique_ptr<Primitives> primitives_;
};

// Sets how many threads the calling thread's convolutions use.
void use_convolution_threads(int threads);

}  // namespace ludus
