#include "cli/protocols/gtp/game_clock.h"

#include <algorithm>

namespace ludus::cli::gtp {

GameClock::GameClock(TimeControl control)
    : control_(control),
      limited_(has_overtime() ||
               (control.main + control.increment > Seconds(0) && control.period == Seconds(0))),
      left_(control.main) {
  if (left_ <= Seconds(0) && has_overtime()) begin_period();
}

void GameClock::begin_period() {
  left_ = control_.period;
  stones_left_ = control_.stones;
}

void GameClock::set_left(Seconds time, int stones) {
  // In GTP, a period with no stones means that time is not limited.
  if (control_.period > Seconds(0) && control_.stones == 0) return;
  limited_ = limited_ || time != Seconds(0) || stones > 0;
  left_ = std::max(time, Seconds(0));
  stones_left_ = control_.counts_periods ? std::min(stones, 1) : stones;
  if (stones == 0 && time <= Seconds(0) && has_overtime()) begin_period();
}

void GameClock::spend(Seconds time) {
  left_ -= time;
  if (stones_left_ == 0 && left_ <= Seconds(0) && has_overtime()) {
    const Seconds overrun = -left_;
    begin_period();
    left_ -= overrun;
  }
  left_ = std::min(std::max(left_, Seconds(0)) + control_.increment, control_.most_left);
  if (stones_left_ == 0) return;
  if (--stones_left_ > 0) return;
  if (has_overtime()) {
    begin_period();
  } else {
    // The client sent time_left but no time_settings, so the next move is assumed to get the same
    // time.
    left_ += time;
    stones_left_ = 1;
  }
}

std::optional<Clock> GameClock::for_search() const {
  if (!limited_) return std::nullopt;
  if (stones_left_ > 0 || !has_overtime()) return Clock{left_, control_.increment, stones_left_};
  const Seconds per_move = control_.period / control_.stones;
  return Clock{left_ + per_move, per_move};
}

Limits GameClock::limits(Seconds lag) const {
  const auto less_lag = [&](Seconds time) { return std::max(time - lag, time / 4); };
  Limits limits{.clock = for_search()};
  if (limits.clock) {
    limits.clock->left = less_lag(limits.clock->left);
    limits.clock->increment = less_lag(limits.clock->increment);
  }
  constexpr double kShareOfLimit = 0.9;
  if (control_.most_per_move < Seconds::max())
    limits.time = kShareOfLimit * less_lag(control_.most_per_move);
  return limits;
}

}  // namespace ludus::cli::gtp
