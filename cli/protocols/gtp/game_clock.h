#pragma once

#include <optional>

#include "core/search/limits.h"

namespace ludus::cli::gtp {

// Main time, then overtime: a period for so many stones, again and again.
struct TimeControl {
  Seconds main{0};
  Seconds period{0};
  int stones = 0;  // 0 without overtime, and 1 in Japanese byo-yomi.
  // Japanese byo-yomi, in which time_left counts periods and not stones.
  bool counts_periods = false;
  // Fischer's, which has no overtime.
  Seconds increment{0};
  Seconds most_left = Seconds::max();
  Seconds most_per_move = Seconds::max();
};

// One side's time. It is kept here too, because some clients never say what is left.
class GameClock {
 public:
  explicit GameClock(TimeControl control = {});

  // As GTP's time_left: `stones` is 0 in main time. A negative time counts as zero.
  void set_left(Seconds time, int stones);
  void spend(Seconds time);
  // Nothing if time is not limited.
  std::optional<Clock> for_search() const;
  // That and any limit on one move, less the time that the move takes to reach the client.
  Limits limits(Seconds lag) const;

 private:
  bool has_overtime() const { return control_.stones > 0 && control_.period > Seconds(0); }
  void begin_period();

  TimeControl control_;
  bool limited_;
  Seconds left_;         // Of the main time, or of the period.
  int stones_left_ = 0;  // 0 in main time.
};

}  // namespace ludus::cli::gtp
