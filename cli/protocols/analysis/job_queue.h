#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <set>

#include "cli/protocols/analysis/query.h"

namespace ludus::cli::analysis {

// One turn of a query.
struct Job {
  Job(std::shared_ptr<const Query> whole, Query::Turn part, std::size_t size)
      : query(std::move(whole)), turn(part), bytes(size) {}

  std::shared_ptr<const Query> query;
  Query::Turn turn;
  std::size_t bytes;  // Roughly its share of the memory.
  std::atomic<bool> terminated = false;
};

using SharedJob = std::shared_ptr<Job>;

// The turns that wait for a search, and those that have one. Thread-safe.
class JobQueue {
 public:
  // Waits while the queue is full, so that a client's input waits too.
  void add(const SharedJob& job) {
    constexpr std::size_t kMostBytes = 64 << 20;
    std::unique_lock lock(mutex_);
    has_room_.wait(lock, [&] { return bytes_ < kMostBytes; });
    bytes_ += job->bytes;
    waiting_.emplace(job->turn.priority, job);
    changed_.notify_one();
  }

  // Waits for the oldest job of the highest priority. Null once the queue is closed and empty.
  SharedJob take() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return closed_ || !waiting_.empty(); });
    if (waiting_.empty()) return nullptr;
    return *running_.insert(waiting_.extract(waiting_.begin()).mapped()).first;
  }

  // The jobs that are waiting or running.
  std::size_t size() {
    const std::scoped_lock lock(mutex_);
    return waiting_.size() + running_.size();
  }

  void finish(const SharedJob& job) {
    const std::scoped_lock lock(mutex_);
    running_.erase(job);
    bytes_ -= job->bytes;
    has_room_.notify_one();
  }

  // Marks the running jobs that match, and removes and returns the waiting ones.
  std::vector<SharedJob> terminate(const std::function<bool(const Job&)>& matches) {
    const std::scoped_lock lock(mutex_);
    for (const SharedJob& job : running_) {
      if (matches(*job)) job->terminated = true;
    }
    std::vector<SharedJob> removed;
    std::erase_if(waiting_, [&](const auto& entry) {
      return matches(*entry.second) && removed.emplace_back(entry.second);
    });
    for (const SharedJob& job : removed) bytes_ -= job->bytes;
    return removed;
  }

  void close() {
    const std::scoped_lock lock(mutex_);
    closed_ = true;
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::multimap<std::int64_t, SharedJob, std::greater<>> waiting_;
  std::set<SharedJob> running_;
  std::condition_variable has_room_;
  std::size_t bytes_ = 0;
  bool closed_ = false;
};

}  // namespace ludus::cli::analysis
