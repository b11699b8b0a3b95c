#pragma once

#include "gateway/hosting/game_store.h"
#include "gateway/hosting/turn_time.h"
#include "gateway/service/positions.h"
#include "ludus/v1/games.pb.h"

namespace ludus::hosting {

// The seat of the person with that hash of a secret.
std::optional<Side> seat_of(const v1::StoredGame& stored, const std::string& person);

// Changes a stored game by the rules of play, the clocks and consent. It knows nothing of the
// store. What it refuses, it throws as StatusError or InputError.
class Referee {
 public:
  // `played` is the game's position.
  Referee(v1::StoredGame& stored, RequestPosition played, const Moment& moment)
      : stored_(stored),
        game_(*stored.mutable_game()),
        played_(std::move(played)),
        moment_(moment) {}

  // Seats the person in the open seat, if there is one.
  std::optional<Side> seat(const std::string& person);
  // Returns whether the running clock has run out, which ends the game.
  bool check_time();
  // Notes that the side has called through this gateway, which ends any wait for it. A watch always
  // takes the place of an earlier gateway. Returns whether the game has changed.
  bool hear(Side side, const std::string& gateway, bool watches);
  // Returns false if it has been done already.
  bool act(Side side, const v1::ActRequest& request);

  const Moment& moment() const { return moment_; }
  // Nothing while the clocks stand.
  std::optional<RunningClock> running_clock() const;

 private:
  std::string name_of(Side side) const { return std::string(played_.game->name_of(side)); }
  v1::Seat& seat_for(Side side) { return *game_.mutable_seats(index_of(side)); }
  bool is_full() const { return !game_.seats(0).open() && !game_.seats(1).open(); }
  bool is_repeat(Side side, const v1::ActRequest& request) const;

  void move(Side side, const v1::ActRequest& request);
  void offer(Side side, v1::OfferKind kind);
  void decline(Side side);
  void cancel();
  void accept(Side side, v1::OfferKind kind);
  std::optional<int> last_choice_of(Side side) const;
  void cut_to(int plies);
  void toggle_dead(std::uint32_t cell);
  void accept_count(Side side);
  void mark_dead(const std::vector<int>& cells);

  void begin_turn();
  GameClock movers_clock() const;
  void set_clocks_back(int plies);
  void start_clock();
  void stop_clock(bool moved);
  void finish(const Outcome& outcome);

  v1::StoredGame& stored_;
  v1::HostedGame& game_;
  RequestPosition played_;
  Moment moment_;
};

}  // namespace ludus::hosting
