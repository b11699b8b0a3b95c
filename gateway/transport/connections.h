#pragma once

#include <httplib.h>

#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>

#include "core/util/clock.h"

namespace ludus {

// Gives each HTTP connection a thread, up to a number. The library's own pool queues the rest
// without bound; here the listening thread takes them, only to refuse them.
class Connections final : public httplib::TaskQueue {
 public:
  // It is void in older versions of the library, and bool in newer.
  using Taken = decltype(std::declval<TaskQueue>().enqueue({}));

  explicit Connections(int most) : most_(most) {}

  // Whether the calling thread's connection is one too many.
  static bool is_excess() { return !since_accepted; }
  // The age of the calling thread's connection.
  static Seconds age() { return since_accepted ? since_accepted->elapsed() : Seconds(0); }

  Taken enqueue(std::function<void()> serve) override {
    if (reserve()) {
      std::thread([this, serve = std::move(serve)] {
        since_accepted.emplace();
        serve();
        release();
      }).detach();
    } else {
      serve();
    }
    return static_cast<Taken>(true);  // NOLINT(readability-avoid-return-with-void-value)
  }

  void shutdown() override {
    std::unique_lock lock(mutex_);
    all_closed_.wait(lock, [&] { return open_ == 0; });
  }

 private:
  bool reserve() {
    const std::scoped_lock lock(mutex_);
    if (open_ == most_) return false;
    ++open_;
    return true;
  }

  void release() {
    const std::scoped_lock lock(mutex_);
    if (--open_ == 0) all_closed_.notify_all();
  }

  static inline thread_local std::optional<Stopwatch> since_accepted;

  int most_;
  int open_ = 0;
  std::mutex mutex_;
  std::condition_variable all_closed_;
};

}  // namespace ludus
