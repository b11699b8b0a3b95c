#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/inference/cpu/convolution.h"
#include "core/inference/cpu/elementwise.h"
#include "core/inference/fusion.h"
#include "core/inference/heads.h"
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
class CpuNetwork {
 public:
  // Is given a layer of the model's graph and its output.
  using Observer = std::function<void(LayerId, const Activations&)>;

  CpuNetwork(const SharedModel& model, Precision wanted, int threads = 1)
      : CpuNetwork(model, CpuArithmetic::choose(*model, wanted), threads) {}
  CpuNetwork(SharedModel model, CpuArithmetic arithmetic, int threads = 1, ExtraHeads extra = {});

  const Model& model() const { return *model_; }
  Precision precision() const { return arithmetic_.precision; }
  const RowSizes& sizes() const { return sizes_; }
  // How many positions go through the layers together.
  int largest_chunk() const { return largest_chunk_; }

  // The observer sees each output that is stored.
  void run(std::span<const float> inputs, std::span<float> outputs, const Observer& observer = {});
  HeadRows evaluate(std::span<const float> inputs, const Observer& observer = {});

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
  RowSizes sizes_;
  std::vector<LayerId> output_layers_;
  std::vector<Storage> storage_;
  std::vector<int> buffer_of_;
  int threads_;
  int largest_chunk_;
  std::vector<Step> steps_;
  std::vector<std::vector<CacheLine>> buffers_;
};

}  // namespace ludus
