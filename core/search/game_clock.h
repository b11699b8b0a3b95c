#pragma once

#include "core/search/limits.h"

namespace ludus {

// Main time, and then any overtime. Japanese byo-yomi has several periods for one stone each, and
// Canadian byo-yomi has one period for several.
struct TimeControl {
  Seconds main{0};
  Seconds period{0};
  int stones = 0;  // The moves to make in a period; 0 without overtime.
  int periods = 1;
  Seconds increment{0};  // For each move that is made in the main time.
  Seconds most_left = Seconds::max();

  bool has_overtime() const { return stones > 0 && period > Seconds(0); }
};

// One side's time. Matches, GTP and the gateway's games all count by these rules.
class GameClock {
 public:
  struct Reading {
    Seconds main;
    int periods;     // With the current one.
    Seconds period;  // What is left of the current one.
    int stones;      // The moves still to make in it.
  };

  explicit GameClock(const TimeControl& control)
      : GameClock(control, {control.main, control.periods, control.period, control.stones}) {}
  GameClock(const TimeControl& control, const Reading& left) : control_(control), left_(left) {}

  const Reading& left() const { return left_; }
  // How long this turn may take.
  Seconds allowance() const;
  // Takes a turn's time. One that is beyond the allowance leaves nothing but what a move earns.
  void spend(Seconds time, bool moved = true);

  // What a search may plan with, which loses no period.
  Clock for_search() const;

 private:
  void spend_overtime(Seconds time, bool moved);

  TimeControl control_;
  Reading left_;
};

}  // namespace ludus
