#pragma once

#include <algorithm>

#include "core/util/threads.h"

namespace ludus {

// Spaces work out, so that the process uses no more than a share of the cores.
class Throttle {
 public:
  explicit Throttle(double share) : cores_(share * usable_cores()) {}

  // Any pause that is cut short is added to the next one.
  void start_work() {
    period_ = std::max(period_ - since_start_.elapsed(), Seconds(0));
    since_start_.restart();
    used_at_start_ = processor_time();
  }
  void end_work() { period_ += (processor_time() - used_at_start_) / cores_; }
  bool resting() const { return since_start_.elapsed() < period_; }
  int threads() const { return std::max(1, static_cast<int>(cores_)); }

 private:
  double cores_;
  Stopwatch since_start_;
  Seconds used_at_start_{0};
  Seconds period_{0};
};

}  // namespace ludus
