#pragma once

#include <functional>
#include <future>

#include "core/util/assert.h"
#include "core/util/clock.h"

namespace ludus {

// One job at a time that the training step need not wait for. Use it from one thread.
class SideWork {
 public:
  // What a job leaves to be done on the thread that started it.
  using Sequel = std::function<void()>;

  // Where the steps use the processor, a second thread would only take it from them. A job then
  // runs at once.
  explicit SideWork(bool has_own_thread) : has_own_thread_(has_own_thread) {}

  bool is_busy() const { return job_.valid(); }
  Seconds busy_for() const { return is_busy() ? since_start_.elapsed() : Seconds(0); }

  // These three throw what the job threw.
  void start(std::function<Sequel()> job) {
    LUDUS_ASSERT(!is_busy());
    since_start_.restart();
    job_ = std::async(has_own_thread_ ? std::launch::async : std::launch::deferred, std::move(job));
    if (!has_own_thread_) finish();
  }
  void finish() {
    if (!is_busy()) return;
    if (const Sequel sequel = job_.get()) sequel();
  }
  void finish_if_done() {
    if (is_busy() && job_.wait_for(Seconds(0)) == std::future_status::ready) finish();
  }

 private:
  bool has_own_thread_;
  Stopwatch since_start_;
  std::future<Sequel> job_;
};

}  // namespace ludus
