#include "cli/protocols/gtp/client_clock.h"

#include <algorithm>

namespace ludus::cli::gtp {

namespace {

// In GTP, a period with no stones means that time is not limited.
bool is_unlimited(const TimeControl& control) {
  return control.period > Seconds(0) && control.stones == 0;
}

}  // namespace

ClientClock::ClientClock(const TimeSettings& settings) : settings_(settings) {
  const TimeControl& control = settings.control;
  if (!is_unlimited(control) && control.main + control.increment + control.period > Seconds(0))
    clock_.emplace(control);
}

void ClientClock::set_left(Seconds time, int stones) {
  TimeControl control = settings_.control;
  if (is_unlimited(control) || (!clock_ && time == Seconds(0) && stones == 0)) return;
  time = std::max(time, Seconds(0));
  if (stones == 0) {
    clock_ = GameClock(control, {time, control.periods, control.period, control.stones});
    return;
  }
  // Without time_settings, later moves are assumed to get as much time as these.
  if (!control.has_overtime()) control = {.period = time / stones, .stones = 1};
  clock_ = settings_.counts_periods ? GameClock(control, {Seconds(0), stones, time, 1})
                                    : GameClock(control, {Seconds(0), 1, time, stones});
}

void ClientClock::spend(Seconds time) {
  if (clock_) clock_->spend(time);
}

std::optional<Clock> ClientClock::for_search() const {
  return clock_ ? std::optional(clock_->for_search()) : std::nullopt;
}

Limits ClientClock::limits(Seconds lag) const {
  const auto less_lag = [&](Seconds time) { return std::max(time - lag, time / 4); };
  Limits limits{.clock = for_search()};
  if (limits.clock) {
    limits.clock->left = less_lag(limits.clock->left);
    limits.clock->increment = less_lag(limits.clock->increment);
  }
  constexpr double kShareOfLimit = 0.9;
  if (settings_.most_per_move < Seconds::max())
    limits.time = kShareOfLimit * less_lag(settings_.most_per_move);
  return limits;
}

}  // namespace ludus::cli::gtp
