#pragma once

#include <memory>

#include "core/inference/cpu/activations.h"
#include "core/inference/folding.h"

namespace ludus {

// The largest int8 weights: with VNNI, and where two products must fit 16 bits.
constexpr int kLargestWeight = 127;
constexpr int kLargestSafeWeight = 63;

// A convolution with its bias, skip and ReLU fused. A dense layer is one too, with a kernel of 1
// over its flattened source. Use it from one thread at a time.
class Convolution {
 public:
  struct Spec {
    FoldedWeights folded;
    Storage from;
    Storage to;
    int kernel = 1;
    bool relu = false;
    // The output buffer holds the skip on entry, and this factor converts it to the output's scale.
    // 0 for no skip.
    float skip_scale = 0;
    int largest_weight = kLargestSafeWeight;
  };

  virtual ~Convolution() = default;

  // The first call with each batch size is slow. A few bytes after `from` may be read.
  virtual void run(const void* from, void* to, int batch) = 0;
};

std::unique_ptr<Convolution> make_onednn_convolution(Convolution::Spec spec);
// Sets how many threads the calling thread's oneDNN convolutions use.
void use_convolution_threads(int threads);

// These two take int8 without a `zero`, and use one thread. Null without AVX-512 and VNNI.
std::unique_ptr<Convolution> make_vnni_convolution(const Convolution::Spec& spec);
// Null without AVX2, or unless the kernel is 3 and the output is int8 with a multiple of 16
// channels.
std::unique_ptr<Convolution> make_winograd_convolution(const Convolution::Spec& spec);

// Reads and writes fp32, and multiplies in int16, on the calling thread. It is thread-safe, so back
// ends can share its weights. Null without AVX2, or unless the filters are a multiple of 16.
std::unique_ptr<Convolution> make_int16_convolution(const Convolution::Spec& spec);

}  // namespace ludus
