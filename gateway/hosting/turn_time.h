#pragma once

#include <optional>

#include "core/search/game_clock.h"
#include "ludus/v1/games.pb.h"

// How long the mover of a stored game has been thinking. Times are seconds on the store's clock.
namespace ludus::hosting {

struct Moment {
  double now = 0;
  // When the gateway that the mover is connected through last reached the store, if that is known.
  std::optional<double> heard{};
};

// How much of this turn the running clock has waited for a mover whose gateway has fallen silent.
double time_waited(const v1::StoredGame& stored, const Moment& moment);
// The rest of the turn so far.
double time_spent(const v1::StoredGame& stored, const Moment& moment);

v1::TimeLeft time_left_of(const v1::Seat& seat);
void set_time_left(const v1::TimeLeft& left, v1::Seat& seat);

// The game as a caller sees it at that moment.
v1::HostedGame view_of(v1::StoredGame stored, const Moment& moment);

}  // namespace ludus::hosting
