#pragma once

#include <exception>
#include <functional>
#include <mutex>
#include <stop_token>
#include <string>
#include <thread>
#include <vector>

#include "core/util/clock.h"

namespace ludus {

// The cores that this process may use, by its affinity and its cgroup's quota.
int usable_cores();

// As its maker names it, or "unknown".
std::string processor_name();
// A thread count from a setting in which 0 means every usable core.
inline int threads_or_all(int setting) { return setting > 0 ? setting : usable_cores(); }

// Sleeps, and returns false as soon as `stop` is requested.
bool pause(Seconds duration, const std::stop_token& stop);

// A token that SIGINT, SIGTERM and SIGHUP trigger. Call it once, before any thread starts.
std::stop_token stop_on_signal();

// Threads that stop together: when `outer` is requested, when one throws, or on destruction.
class ThreadGroup {
 public:
  explicit ThreadGroup(const std::stop_token& outer = {});
  ~ThreadGroup();

  void spawn(std::function<void(const std::stop_token&)> work);
  std::stop_token token() const { return source_.get_token(); }

  // Both wait for every thread, then throw the first exception that any threw.
  void join();
  void stop();

 private:
  std::stop_source source_;
  std::stop_callback<std::function<void()>> forward_stop_;
  std::mutex mutex_;
  std::exception_ptr failure_;
  std::vector<std::jthread> threads_;
};

// Calls `work(0)` to `work(count - 1)`, each on its own thread.
void in_parallel(int count, const std::function<void(int)>& work);

}  // namespace ludus
