#pragma once

#include <algorithm>

namespace ludus {

// How many threads to train with beside actors: more while training falls behind self-play, and
// fewer once it has caught up.
class ThreadBudget {
 public:
  ThreadBudget(int fewest, int most) : fewest_(fewest), most_(most), threads_(fewest) {}

  // Call it before each step, with the number of batches that are due.
  int threads_for(double backlog) {
    ++steps_since_change_;
    if (steps_since_change_ < kStepsBetweenChanges) return threads_;
    const int before = threads_;
    if (backlog > kFarBehind) threads_ = std::min(most_, threads_ + 1 + threads_ / 4);
    if (backlog < kCaughtUp) threads_ = std::max(fewest_, threads_ - 1);
    if (threads_ != before) steps_since_change_ = 0;
    return threads_;
  }

  bool is_spent() const { return threads_ == most_; }

 private:
  static constexpr int kStepsBetweenChanges = 10;
  static constexpr double kFarBehind = 40;
  static constexpr double kCaughtUp = 4;

  int fewest_;
  int most_;
  int threads_;
  int steps_since_change_ = 0;
};

}  // namespace ludus
