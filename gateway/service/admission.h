#pragma once

#include <atomic>
#include <memory>

#include "gateway/service/status.h"

namespace ludus {

// Bounds the searches that run at once. Nothing queues, so a refusal is quick and costs no memory.
// Thread-safe.
class AdmissionLimiter {
 public:
  // Holds its share of the limit for as long as it exists.
  using Permit = std::shared_ptr<void>;

  explicit AdmissionLimiter(int count) : count_(count) {}

  // Asking for more than the limit takes the whole limit. Throws StatusError.
  Permit take(int wanted) {
    wanted = std::min(wanted, count_);
    int taken = taken_;
    do {
      if (taken + wanted > count_)
        throw StatusError(StatusCode::kResourceExhausted, "the gateway is busy; try again shortly");
    } while (!taken_.compare_exchange_weak(taken, taken + wanted));
    return {this, [wanted](AdmissionLimiter* limiter) { limiter->taken_ -= wanted; }};
  }

  int taken() const { return taken_; }

 private:
  int count_;
  std::atomic<int> taken_ = 0;
};

}  // namespace ludus
