#pragma once

#include "core/search/game_clock.h"

namespace ludus::cli::gtp {

struct TimeSettings {
  TimeControl control{};
  bool counts_periods = false;  // Japanese byo-yomi, in which time_left counts periods, not stones.
  Seconds most_per_move = Seconds::max();
};

// One side's clock at the client. It is kept here too, because some clients never say what is left.
class ClientClock {
 public:
  explicit ClientClock(const TimeSettings& settings = {});

  // As GTP's time_left: `stones` is 0 in main time. A negative time counts as zero.
  void set_left(Seconds time, int stones);
  void spend(Seconds time);

  // Nothing if time is not limited.
  std::optional<Clock> for_search() const;
  // That and any limit on one move, less the time that the move takes to reach the client.
  Limits limits(Seconds lag) const;

 private:
  TimeSettings settings_;
  std::optional<GameClock> clock_;
};

}  // namespace ludus::cli::gtp
