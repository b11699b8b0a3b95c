#pragma once

#include <algorithm>
#include <utility>

namespace ludus {

// The factor on the actors' visits. It rises while they make more positions than the learner can
// train on, so that their spare time goes into better targets, and falls when the learner waits.
class SearchEffort {
 public:
  explicit SearchEffort(double most) : most_(most) {}

  // Call it at each checkpoint, with the number of batches that are due.
  void note(double backlog, bool learner_is_at_its_limit) {
    const bool catching_up = backlog < std::exchange(backlog_, backlog);
    if (backlog > kFarBehind && learner_is_at_its_limit && !catching_up) factor_ *= kChange;
    if (backlog < kCaughtUp) factor_ /= kChange;
    factor_ = std::clamp(factor_, 1.0, most_);
  }

  double factor() const { return factor_; }

 private:
  // It is small, because games that are under way arrive late.
  static constexpr double kChange = 1.1;
  static constexpr double kFarBehind = 100;
  static constexpr double kCaughtUp = 10;

  double most_;
  double factor_ = 1;
  double backlog_ = 0;
};

}  // namespace ludus
