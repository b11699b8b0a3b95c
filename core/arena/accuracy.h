#pragma once

#include <optional>

#include "ludus/v1/registry.pb.h"

namespace ludus {

// Adds up how well positions from real games were predicted.
class AccuracyMeter {
 public:
  struct Prediction {
    int rank;  // The rank of the right move: 0 if it was the first choice.
    double policy_loss;
    float value;
    std::optional<float> result;  // For the side to move.
  };

  void add(const Prediction& prediction);
  v1::Accuracy accuracy() const;

 private:
  class Mean {
   public:
    void add(double sample) {
      sum_ += sample;
      ++count_;
    }
    double value() const { return count_ == 0 ? 0 : sum_ / count_; }

   private:
    double sum_ = 0;
    std::uint64_t count_ = 0;
  };

  std::uint32_t positions_ = 0;
  Mean policy_loss_, top1_, top5_, value_error_, value_sign_;
};

// The one number by which models are compared on held-out games.
inline double held_out_loss(const v1::Accuracy& accuracy) {
  return accuracy.policy_loss() + accuracy.value_mse();
}

// The best model's accuracy on the positions that the candidate was measured on; null if it has not
// been measured on those.
inline const v1::Accuracy* baseline_for(const v1::Candidate& candidate, const v1::Candidate& best) {
  const v1::Accuracy& known = candidate.has_baseline() && candidate.baseline().id() == best.id()
                                  ? candidate.baseline().held_out()
                                  : best.held_out();
  return known.sample() == candidate.held_out().sample() ? &known : nullptr;
}

}  // namespace ludus
