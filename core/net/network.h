#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/net/convolution.h"
#include "core/net/inference_plan.h"
#include "core/net/model.h"

namespace ludus {

// Runs a model on the CPU. Use it from one thread at a time.
class Network {
 public:
  Network(SharedModel model, Precision precision, int threads = 1);

  const Model& model() const { return *model_; }
  int input_size() const { return input_size_; }
  int output_size() const { return output_size_; }

  // Takes any number of encoded positions, and gives each one's policy logits and value head. The
  // result lasts until the next call.
  std::span<const float> run(std::span<const float> inputs);

  // From -1 to 1, given one position's output.
  float value_of(std::span<const float> output) const;

 private:
  struct alignas(64) CacheLine {
    std::array<std::byte, 64> bytes;
  };

  Activations activations(LayerId id, int batch);
  void run_chunk(const float* inputs, int batch, float* outputs);
  void run_layer(LayerId id, int batch);
  void join(const std::vector<LayerId>& sources, int batch, float* rows, int stride);

  SharedModel model_;
  InferencePlan plan_;
  int threads_;
  int input_size_;
  int policy_size_;
  int output_size_;
  int largest_chunk_;
  std::vector<std::optional<Convolution>> convolutions_;
  std::vector<std::vector<CacheLine>> buffers_;
  std::vector<float> outputs_;
};

}  // namespace ludus
