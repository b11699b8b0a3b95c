#pragma once

#include <ATen/core/Tensor.h>

#include <memory>

#include "core/train/reducer.h"

namespace ludus::training {

// Replaces tensors by their sums over all ranks, in the background. Every rank must make the same
// calls. Both throw RankLost.
class AllReduce {
 public:
  virtual ~AllReduce() = default;
  // `values` must be contiguous, and must be left alone until `finish` has returned.
  virtual void start(const at::Tensor& values) = 0;
  virtual void finish() = 0;
};

// For tensors in main memory.
std::unique_ptr<AllReduce> make_host_all_reduce(Reducer& ranks);

}  // namespace ludus::training
