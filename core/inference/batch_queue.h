#pragma once

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "core/inference/backend.h"

namespace ludus {

// Hands out the rows of a back end's batches, and runs them. With runners, which are threads of its
// own, it is thread-safe, and a batch goes on filling until a runner is free. Without, it is for
// one thread, which runs each batch as it waits for it.
class BatchQueue {
  struct Job;

 public:
  // Its batch is used again once none of its rows is held. It must not outlive the queue.
  struct Row {
    std::shared_ptr<Job> job;
    int index;
  };

  BatchQueue(std::shared_ptr<const Backend> backend, int capacity, int runners);

  const RowSizes& sizes() const { return sizes_; }

  // `encode` writes one position into a row of zeros. It must not throw.
  Row add(const auto& encode) {
    Row row = reserve();
    const std::span<float> input = row.job->batch->inputs(row.index, 1);
    std::ranges::fill(input, 0.0F);
    encode(input);
    row.job->written.fetch_add(1, std::memory_order_release);
    return row;
  }
  // Lets the row's batch run before it is full. It does not wait.
  void start(const Row& row);
  // They last as long as the row. Throws what the back end threw.
  Heads wait(const Row& row);

 private:
  struct Job {
    explicit Job(BatchQueue& queue);
    ~Job();

    BatchQueue& home;
    std::unique_ptr<InferenceBatch> batch;
    int rows = 0;
    bool is_due = false;
    std::atomic<int> written = 0;
    std::exception_ptr failure;
    std::atomic<bool> is_done = false;
  };

  Row reserve();
  void run_first(std::unique_lock<std::mutex>& lock);

  std::shared_ptr<const Backend> backend_;
  int capacity_;
  RowSizes sizes_;
  std::mutex spare_mutex_;
  std::vector<std::unique_ptr<InferenceBatch>> spare_;
  std::mutex mutex_;
  std::condition_variable_any due_;
  std::condition_variable done_;
  std::deque<std::shared_ptr<Job>> waiting_;  // All but the last are full.
  // Declared last, so that the threads end before the members that they use are destroyed.
  std::vector<std::jthread> runners_;
};

}  // namespace ludus
