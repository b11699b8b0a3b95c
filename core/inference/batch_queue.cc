#include "core/inference/batch_queue.h"

#include <utility>

#include "core/util/assert.h"

namespace ludus {

BatchQueue::Job::Job(BatchQueue& queue) : home(queue) {
  const std::scoped_lock lock(home.spare_mutex_);
  if (home.spare_.empty()) home.spare_.push_back(home.backend_->make_batch(home.capacity_));
  batch = std::move(home.spare_.back());
  home.spare_.pop_back();
}

BatchQueue::Job::~Job() {
  const std::scoped_lock lock(home.spare_mutex_);
  home.spare_.push_back(std::move(batch));
}

BatchQueue::BatchQueue(std::shared_ptr<const Backend> backend, int capacity, int runners)
    : backend_(std::move(backend)), capacity_(capacity) {
  LUDUS_ASSERT(capacity > 0 && runners >= 0);
  sizes_ = spare_.emplace_back(backend_->make_batch(capacity))->sizes();
  for (int i = 0; i < runners; ++i) {
    runners_.emplace_back([this](const std::stop_token& stop) {
      std::unique_lock lock(mutex_);
      while (due_.wait(lock, stop, [&] { return !waiting_.empty() && waiting_.front()->is_due; }))
        run_first(lock);
    });
  }
}

BatchQueue::Row BatchQueue::reserve() {
  const std::scoped_lock lock(mutex_);
  if (waiting_.empty() || waiting_.back()->rows == capacity_)
    waiting_.push_back(std::make_shared<Job>(*this));
  Job& job = *waiting_.back();
  if (++job.rows == capacity_ && !std::exchange(job.is_due, true)) due_.notify_one();
  return {waiting_.back(), job.rows - 1};
}

void BatchQueue::start(const Row& row) {
  LUDUS_ASSERT(&row.job->home == this);
  const std::scoped_lock lock(mutex_);
  if (!std::exchange(row.job->is_due, true) && !runners_.empty()) due_.notify_one();
}

Heads BatchQueue::wait(const Row& row) {
  const Job& job = *row.job;
  if (!job.is_done) {
    start(row);
    std::unique_lock lock(mutex_);
    while (runners_.empty() && !job.is_done) run_first(lock);
    done_.wait(lock, [&] { return job.is_done.load(); });
  }
  if (job.failure) std::rethrow_exception(job.failure);
  return job.batch->heads(row.index);
}

void BatchQueue::run_first(std::unique_lock<std::mutex>& lock) {
  LUDUS_ASSERT(lock.owns_lock() && !waiting_.empty() && waiting_.front()->is_due);
  const std::shared_ptr<Job> job = std::move(waiting_.front());
  waiting_.pop_front();
  lock.unlock();
  // Another thread may be a few microseconds from the end of its encoding.
  while (job->written.load(std::memory_order_acquire) < job->rows) std::this_thread::yield();
  try {
    job->batch->run(job->rows);
  } catch (...) {
    job->failure = std::current_exception();
  }
  lock.lock();
  job->is_done = true;
  done_.notify_all();
}

}  // namespace ludus
