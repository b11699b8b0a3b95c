#pragma once

#include <cstdint>
#include <optional>

#include "core/util/clock.h"

namespace ludus {

struct Clock {
  Seconds left;
  Seconds increment{0};
  int moves_to_go = 0;  // Until more time is given; 0 if none ever is.
  std::optional<Seconds> opponents_left{};
};

// A search ends at the first of these.
struct Limits {
  std::optional<std::int64_t> visits{};  // Nodes, for alpha-beta.
  std::optional<int> depth{};
  std::optional<Seconds> time{};
  std::optional<Clock> clock{};

  // For a search that runs until it is cancelled.
  static Limits endless() { return {.time = Seconds(1e9)}; }

  bool is_endless() const { return time == endless().time; }
  bool timed() const { return time || clock; }
  // Both sets at once, or `fallback` if neither limits anything.
  Limits with(const Limits& more, const Limits& fallback) const;
};

// The time for one move, from when it is made.
class TimeBudget {
 public:
  explicit TimeBudget(const Limits& limits);

  Seconds elapsed() const { return clock_.elapsed(); }
  bool exhausted() const { return elapsed() >= most_; }
  // After this a search stops at a convenient point. Under a clock, it grows with the doubt about
  // the best move, from 0 to 1.
  Seconds allowance(double doubt) const;
  bool enough(double doubt) const { return elapsed() >= allowance(doubt); }

 private:
  Stopwatch clock_;
  Seconds most_ = Seconds::max();
  std::optional<Seconds> usual_;
};

}  // namespace ludus
