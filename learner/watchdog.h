#pragma once

#include <atomic>
#include <optional>

#include "core/util/threads.h"

namespace ludus {

// Ends the process when training hangs, so that whatever started it can start it again. Nothing is
// lost by that: acknowledged games are on disk, and so is the last checkpoint.
class Watchdog {
 public:
  // After the deadline, which is a Unix time, the timeout is at most a minute.
  Watchdog(Seconds timeout, std::optional<double> deadline);

  // A sign of life. Thread-safe.
  void feed() { silent_ticks_ = 0; }

 private:
  // Ticks are counted instead of time, so that a machine that was suspended is not taken for hung.
  std::atomic<int> silent_ticks_ = 0;
  ThreadGroup thread_;
};

}  // namespace ludus
