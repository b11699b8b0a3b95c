#include "gateway/hosting/turn_time.h"

#include <algorithm>

namespace ludus::hosting {
namespace {

// A gateway that works reaches the store twice in this time.
constexpr double kSilence = 0.5;
// A page connects again within seconds. A player who has left must still run out of time.
constexpr double kLongestWait = 60;

}  // namespace

double time_waited(const v1::StoredGame& stored, const Moment& moment) {
  if (!moment.heard || moment.now - *moment.heard < kSilence) return 0;
  const double end = std::min(moment.now, *moment.heard + kLongestWait);
  return std::max(0.0, end - std::max(*moment.heard, stored.turn_began()));
}

double time_spent(const v1::StoredGame& stored, const Moment& moment) {
  return std::max(0.0, moment.now - stored.turn_began() - time_waited(stored, moment));
}

v1::TimeLeft time_left_of(const v1::Seat& seat) {
  v1::TimeLeft left;
  left.set_seconds(seat.seconds());
  left.set_periods(seat.periods());
  return left;
}

void set_time_left(const v1::TimeLeft& left, v1::Seat& seat) {
  seat.set_seconds(left.seconds());
  seat.set_periods(left.periods());
}

v1::HostedGame view_of(v1::StoredGame stored, const Moment& moment) {
  v1::HostedGame& game = *stored.mutable_game();
  if (!game.running().empty()) game.set_turn_seconds(time_spent(stored, moment));
  return std::move(game);
}

}  // namespace ludus::hosting
