#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "core/inference/precision.h"
#include "core/model/model.h"

namespace ludus {

class InferenceBatch;

// Runs a model's ownership head. Thread-safe.
class OwnershipPredictor {
 public:
  // Null for a model without that head.
  static std::shared_ptr<const OwnershipPredictor> of(const SharedModel& model, Precision precision,
                                                      Device device);

  OwnershipPredictor(SharedModel model, Precision precision, Device device);
  ~OwnershipPredictor();

  // For each cell, from 1 where the first side will own it to -1 where the second will.
  std::vector<float> predict(const State& state) const { return mean_over(state, 1); }
  // The same for a count. It is averaged over several symmetries, and ignores the last moves,
  // because a network takes two passes to mean that every stone on the board lives.
  std::vector<float> predict_final(const State& state) const;

 private:
  std::vector<float> mean_over(const State& state, int symmetries) const;

  SharedModel model_;
  Precision precision_;
  Device device_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<InferenceBatch> network_;  // Is made on first use.
};

}  // namespace ludus
