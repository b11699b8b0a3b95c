#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "core/inference/backend.h"

namespace ludus {

// Shares one back end among threads. The positions that they bring while a batch runs are joined
// into the next batch. Thread-safe.
class BatchQueue {
 public:
  explicit BatchQueue(std::unique_ptr<Backend> backend) : backend_(std::move(backend)) {}

  // As Backend::run.
  std::vector<float> run(std::span<const float> inputs);

 private:
  struct Request {
    std::span<const float> inputs;
    std::vector<float> outputs{};
    std::exception_ptr failure{};
    bool done = false;
  };

  void answer(const std::vector<Request*>& requests);

  std::unique_ptr<Backend> backend_;
  std::mutex mutex_;
  std::condition_variable batch_done_;
  std::vector<Request*> waiting_;
  bool busy_ = false;
};

}  // namespace ludus
