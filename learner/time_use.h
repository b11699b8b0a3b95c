#pragma once

#include <utility>

#include "core/cluster/monitor.h"
#include "ludus/v1/run.pb.h"

namespace ludus {

// Where the learner's time goes, which shows whether it or self-play is the side that waits.
class TimeUse {
 public:
  explicit TimeUse(Monitor& monitor) : monitor_(monitor) {}

  void count_step(Seconds time) { count(time, steps_, recent_.training); }
  void count_wait(Seconds time) { count(time, waits_, recent_.waiting); }

  // Of the last few seconds.
  const v1::Load& shares() const { return shares_; }

 private:
  struct Times {
    Stopwatch clock;
    Seconds training{0};
    Seconds waiting{0};
  };

  void count(Seconds time, prometheus::Counter& total, Seconds& recent) {
    total.Increment(time.count());
    recent += time;
    const Seconds whole = recent_.clock.elapsed();
    if (whole < Seconds(5)) return;
    const Times last = std::exchange(recent_, {});
    shares_.set_training(last.training / whole);
    shares_.set_waiting_for_games(last.waiting / whole);
  }

  Monitor& monitor_;
  prometheus::Counter& steps_ =
      monitor_.counter("step_seconds_total", "Time spent in training steps");
  prometheus::Counter& waits_ =
      monitor_.counter("waiting_seconds_total", "Time spent waiting for self-play");
  Times recent_;
  v1::Load shares_;
};

}  // namespace ludus
