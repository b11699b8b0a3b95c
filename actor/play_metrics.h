#pragma once

#include "core/arena/self_play.h"
#include "core/cluster/monitor.h"

namespace ludus {

// What self-play has done, and where its time went. Each thread has one, and they add up.
class PlayMetrics {
 public:
  explicit PlayMetrics(Monitor& monitor) : monitor_(monitor) {}

  void count(Seconds time, const EvaluationStats& stats, SelfPlay::Resignations resignations) {
    playing_.Increment(time.count());
    network_.Increment(stats.network.count());
    evaluations_.Increment(stats.evaluations);
    batches_.Increment(stats.batches);
    cache_hits_.Increment(stats.cache_hits);
    checked_.Increment(resignations.checked);
    wrong_.Increment(resignations.wrong);
  }

  void count(const Record& finished) { moves_.Increment(finished.moves_size()); }

 private:
  using Counter = prometheus::Counter;

  Monitor& monitor_;
  Counter& moves_ = monitor_.counter("moves_total", "Moves played in finished self-play games");
  Counter& playing_ =
      monitor_.counter("play_seconds_total", "Time that threads spent on self-play");
  Counter& network_ =
      monitor_.counter("network_seconds_total", "The part of it inside the network");
  Counter& evaluations_ =
      monitor_.counter("evaluations_total", "Positions that the network evaluated");
  Counter& batches_ = monitor_.counter("batches_total", "The batches that they came in");
  Counter& cache_hits_ = monitor_.counter("cache_hits_total", "Positions that the cache answered");
  Counter& checked_ =
      monitor_.counter("resignations_checked_total", "Games searched on past a resignation");
  Counter& wrong_ =
      monitor_.counter("resignations_wrong_total", "Those of them that the leader did not win");
};

}  // namespace ludus
