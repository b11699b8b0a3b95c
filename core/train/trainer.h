#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/game/encoding.h"
#include "core/inference/device.h"
#include "core/inference/precision.h"
#include "core/model/graph.h"
#include "core/model/tensor.h"

namespace ludus {

class Reducer;

namespace training {
struct BatchTensors;
}

// Training examples, a row of each array for each. Values are for the side to move.
struct Batch {
  int size = 0;
  int moves = 0;  // The room in a row for legal moves.
  std::vector<float> inputs;
  std::vector<MoveSlots> slots;
  std::vector<float> policy;  // Each move's target probability; negative after the last move.
  std::vector<float> value;
  std::vector<float> draw;          // The probability of a draw.
  std::vector<float> value_weight;  // 0 where the result is unknown.
  std::vector<float> ownership;     // For each cell.
  std::vector<float> score;
  std::vector<float> territory_weight;  // 0 where ownership and score are unknown.
  float share = 1;                      // This rank's fraction of the step's examples.
  std::shared_ptr<const training::BatchTensors> uploaded{};
};

struct Losses {
  float policy = 0;
  float value = 0;
  float auxiliary = 0;
};

struct TrainerOptions {
  Precision precision = Precision::kFp32;
  int threads = 1;
  OptimizerKind optimizer = OptimizerKind::kAdam;
  float weight_decay = 0;
  int average_steps = 1;
  ValueLoss value_loss = ValueLoss::kSquared;  // For a head with a single value.
  float huber_delta = 1;
  float value_weight = 1;
  float ownership_weight = 1;
  float score_weight = 1;
  std::uint64_t seed = 0;
  bool freeze_norm = false;
  bool own_kernels = false;  // In place of LibTorch's, for fp32 on the processor. They need AVX2.
  Device device{};
  Reducer* ranks = nullptr;  // Null for a learner that is alone. It must outlive the trainer.
  double rank_timeout = 30;
  // Ranks add up their gradients in buckets of about this many numbers, each as soon as the
  // backward pass has filled it.
  int bucket_size = 1 << 20;
  // With this, a step returns the losses of the step before it, so that it need not wait for a GPU.
  bool losses_lag = false;
};

// Use it from one thread.
class Trainer {
 public:
  virtual ~Trainer() = default;

  virtual void use_threads(int threads) = 0;
  // All ranks make each step together, and get the same losses and weights. Throws RankLost.
  virtual Losses step(const Batch& batch, float learning_rate) = 0;

  // The weights to publish: a moving average of the trained ones.
  virtual Tensors weights() const = 0;
  // Everything that training goes on from: `weights()`, and more under other names.
  virtual Tensors state() const = 0;
  // Takes `state()`, or a model's weights alone.
  virtual void restore(const Tensors& state) = 0;
};

// Loads the LibTorch module on first use.
std::unique_ptr<Trainer> make_trainer(const Graph& graph, const Tensors& state,
                                      const TrainerOptions& options);

}  // namespace ludus
