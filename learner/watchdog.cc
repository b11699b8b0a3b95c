#include "learner/watchdog.h"

#include <cstdlib>

#include "core/util/log.h"

namespace ludus {
namespace {

constexpr Seconds kTick{0.25};
constexpr Seconds kTimeoutWhenOverdue{60};

}  // namespace

Watchdog::Watchdog(Seconds timeout, std::optional<double> deadline) {
  thread_.spawn([this, timeout, deadline](const std::stop_token& stop) {
    while (pause(kTick, stop)) {
      const Seconds silence = ++silent_ticks_ * kTick;
      const bool overdue = deadline && unix_time() > *deadline;
      if (silence <= (overdue ? std::min(timeout, kTimeoutWhenOverdue) : timeout)) continue;
      log::warn(
          "training has hung for {}, so the learner ends; if a step really takes that long, raise "
          "training.watchdog",
          format_duration(silence));
      std::_Exit(1);
    }
  });
}

}  // namespace ludus
