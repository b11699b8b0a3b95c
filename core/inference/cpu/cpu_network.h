#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/inference/backend.h"
#include "core/inference/cpu/convolution.h"
#include "core/inference/cpu/elementwise.h"
#include "core/model/model.h"

namespace ludus {

struct CpuArithmetic {
  Precision precision;
  int largest_weight = kLargestSafeWeight;

  // Whether `choose` would take int8, if the model's calibration were sound.
  static bool prefers_int8(const Model& model, Precision wanted);
  // Falls back from int8 to int16 without a sound calibration, and to fp32 without AVX2.
  static CpuArithmetic choose(const Model& model, Precision wanted);
};

// Runs a model on the CPU. Use it from one thread at a time.
class CpuNetwork final : public Backend {
 public:
  // Is given a layer of the model's graph and its output.
  using Observer = std::function<void(LayerId, const Activations&)>;

  CpuNetwork(const SharedModel& model, Precision wanted, int threads = 1)
      : CpuNetwork(model, CpuArithmetic::choose(*model, wanted), threads) {}
  // `heads` are the outputs after the policy, which the model must have.
  CpuNetwork(SharedModel model, CpuArithmetic arithmetic, int threads = 1,
             const std::vector<HeadKind>& heads = {HeadKind::kValue});

  const Model& model() const { return *model_; }
  Precision precision() const { return arithmetic_.precision; }
  int input_size() const { return input_size_; }
  int output_size() const { return output_size_; }
  // How many positions go through the layers together.
  int largest_chunk() const { return largest_chunk_; }

  std::span<const float> run(std::span<const float> inputs) override { return run(inputs, {}); }
  // The observer sees each output that is stored.
  std::span<const float> run(std::span<const float> inputs, const Observer& observer);

  // From -1 to 1, given one position's output.
  float value_of(std::span<const float> output) const;

 private:
  struct alignas(64) CacheLine {
    std::array<std::byte, 64> bytes;
  };

  // What a fused layer needs in order to run.
  struct Step {
    std::shared_ptr<Convolution> convolution;
    std::optional<Elementwise> elementwise;
  };

  Convolution::Spec spec_of(LayerId id) const;
  std::shared_ptr<Convolution> make_convolution(LayerId id) const;
  std::shared_ptr<Convolution> shared_int16_convolution(LayerId id) const;
  void run_convolution(LayerId id, int batch);
  void run_elementwise(LayerId id, int batch);
  Activations activations(LayerId id, int batch);
  void run_chunk(const float* inputs, int batch, float* outputs, const Observer& observer);
  void run_layer(LayerId id, int batch);
  void join(const std::vector<LayerId>& sources, int batch, float* rows, int stride);

  SharedModel model_;
  CpuArithmetic arithmetic_;
  FusedGraph graph_;
  std::vector<LayerId> output_layers_;  // The policy heads, then the others.
  std::vector<Storage> storage_;
  std::vector<int> buffer_of_;
  int threads_;
  int input_size_;
  int policy_size_;
  int output_size_;
  int largest_chunk_;
  std::vector<Step> steps_;
  std::vector<std::vector<CacheLine>> buffers_;
  std::vector<float> outputs_;
};

}  // namespace ludus
