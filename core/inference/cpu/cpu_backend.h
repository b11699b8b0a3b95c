#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/inference/cpu/convolution.h"
#include "core/inference/cpu/inference_plan.h"
#include "core/model/model.h"

namespace ludus {

// From -1 to 1, given the outputs of the value head.
float value_of_head(std::span<const float> head);

struct CpuArithmetic {
  Precision precision;
  int largest_weight = kLargestSafeWeight;

  // Falls back from int8 where the processor lacks it, or the model has no sound calibration.
  static CpuArithmetic choose(const Model& model, Precision wanted);
};

// Runs a model on the CPU. Use it from one thread at a time.
class CpuBackend {
 public:
  using Observer = std::function<void(LayerId, const Activations&)>;

  CpuBackend(const SharedModel& model, Precision wanted, int threads = 1)
      : CpuBackend(model, CpuArithmetic::choose(*model, wanted), threads) {}
  // `last_head` takes the place of the value head in the output.
  CpuBackend(SharedModel model, CpuArithmetic arithmetic, int threads = 1,
             HeadKind last_head = HeadKind::kValue);

  const Model& model() const { return *model_; }
  Precision precision() const { return arithmetic_.precision; }
  int input_size() const { return input_size_; }
  int output_size() const { return output_size_; }
  // How many positions go through the layers together.
  int largest_chunk() const { return largest_chunk_; }

  // Takes any number of encoded positions, and gives each one's policy logits and value head. The
  // result lasts until the next call. The observer sees each layer that is computed.
  std::span<const float> run(std::span<const float> inputs, const Observer& observer = {});

  // From -1 to 1, given one position's output.
  float value_of(std::span<const float> output) const;

 private:
  struct alignas(64) CacheLine {
    std::array<std::byte, 64> bytes;
  };

  std::unique_ptr<Convolution> make_convolution(LayerId id) const;
  Activations activations(LayerId id, int batch);
  void run_chunk(const float* inputs, int batch, float* outputs, const Observer& observer);
  void run_layer(LayerId id, int batch);
  void join(const std::vector<LayerId>& sources, int batch, float* rows, int stride);

  SharedModel model_;
  CpuArithmetic arithmetic_;
  InferencePlan plan_;
  int threads_;
  int input_size_;
  int policy_size_;
  int output_size_;
  int largest_chunk_;
  std::vector<std::unique_ptr<Convolution>> convolutions_;
  std::vector<std::vector<CacheLine>> buffers_;
  std::vector<float> outputs_;
};

// For each cell, from 1 where the first side will own it to -1. Empty for a model without that
// head.
std::vector<float> predict_ownership(const SharedModel& model, const State& state);

}  // namespace ludus
