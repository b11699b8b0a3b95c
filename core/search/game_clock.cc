#include "core/search/game_clock.h"

#include <algorithm>
#include <cmath>

namespace ludus {

Seconds GameClock::allowance() const {
  if (!control_.has_overtime() || left_.periods == 0) return left_.main;
  return left_.main + left_.period + (left_.periods - 1) * control_.period;
}

void GameClock::spend(Seconds time, bool moved) {
  const Seconds overtime = time - left_.main;
  left_.main = std::max(-overtime, Seconds(0));
  if (overtime >= Seconds(0) && control_.has_overtime()) {
    spend_overtime(overtime, moved);
  } else if (moved) {
    left_.main = std::min(left_.main + control_.increment, control_.most_left);
  }
}

// A period is lost only if all of it is used.
void GameClock::spend_overtime(Seconds time, bool moved) {
  left_.period -= time;
  if (left_.period <= Seconds(0) && left_.periods > 1) {
    const double lost =
        std::min(1 + std::floor(-left_.period / control_.period), left_.periods - 1.0);
    left_.periods -= static_cast<int>(lost);
    left_.period += lost * control_.period;
  }
  left_.period = std::max(left_.period, Seconds(0));
  if (!moved || --left_.stones > 0) return;
  left_.period = control_.period;
  left_.stones = control_.stones;
}

Clock GameClock::for_search() const {
  if (!control_.has_overtime()) return {left_.main, control_.increment};
  if (left_.main <= Seconds(0)) return {left_.period, Seconds(0), left_.stones};
  const Seconds per_move = control_.period / control_.stones;
  return {left_.main + per_move, per_move};
}

}  // namespace ludus
