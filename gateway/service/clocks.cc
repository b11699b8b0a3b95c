#include "gateway/service/clocks.h"

#include <cmath>

#include "core/util/error.h"

namespace ludus {

void check_time_control(const v1::TimeControl& control) {
  constexpr int kMostSeconds = 30 * 86'400;
  constexpr std::uint32_t kMostPeriods = 100;
  for (const double seconds :
       {control.main_seconds(), control.increment_seconds(), control.period_seconds()}) {
    const bool in_range = seconds >= 0 && seconds <= kMostSeconds;
    if (!in_range) throw InputError("a clock's times must be from 0 to {} seconds", kMostSeconds);
  }
  if (control.periods() > kMostPeriods || (control.periods() > 0) != (control.period_seconds() > 0))
    throw InputError("byo-yomi needs 1 to {} periods, and their length", kMostPeriods);
  if (control.main_seconds() + control.period_seconds() < 1)
    throw InputError("a clock needs at least one second");
}

GameClock clock_with(const v1::TimeControl& control, const v1::TimeLeft& left) {
  const Seconds period(control.period_seconds());
  const int stones = control.periods() > 0 ? 1 : 0;
  return {{.period = period, .stones = stones, .increment = Seconds(control.increment_seconds())},
          {Seconds(left.seconds()), static_cast<int>(left.periods()), period, stones}};
}

v1::TimeLeft time_left_on(const GameClock& clock) {
  v1::TimeLeft left;
  left.set_seconds(clock.left().main.count());
  left.set_periods(clock.left().periods);
  return left;
}

v1::ChargeClockResponse charge_clock(const v1::ChargeClockRequest& request) {
  check_time_control(request.time_control());
  for (const double seconds : {request.spent_seconds(), request.left().seconds()}) {
    if (!std::isfinite(seconds) || seconds < 0) throw InputError("a time must be 0 or more");
  }
  if (request.left().periods() > request.time_control().periods())
    throw InputError("a side cannot have more periods than the time control");
  GameClock clock = clock_with(request.time_control(), request.left());
  v1::ChargeClockResponse response;
  v1::TimeLeft& left = *response.mutable_left();
  if (Seconds(request.spent_seconds()) >= clock.allowance()) return response;
  clock.spend(Seconds(request.spent_seconds()), request.moved());
  left = time_left_on(clock);
  return response;
}

}  // namespace ludus
