#pragma once

#include <functional>
#include <mutex>
#include <stop_token>

#include "core/cluster/keys.h"
#include "core/cluster/redis.h"
#include "gateway/hosting/turn_time.h"
#include "ludus/v1/games.pb.h"

namespace ludus::hosting {

struct StoreAddress {
  Address redis;
  std::string password{};
  std::string user{};

  // With the registry's password, which a Unix socket does not need.
  static StoreAddress of(const Address& redis, const Keys& keys);
};

struct RunningClock {
  double deadline;      // On the store's clock, unless it has to wait for the mover.
  std::string gateway;  // The one that the mover is connected through, if that is known.
};

// The games, in a Redis that any number of gateways share; docs/formats.md lists its keys. Calls
// throw RedisUnavailable, and StatusError for a game of a later format. Thread-safe.
//
// The store has a clock of its own, by which all game clocks run. It advances only while some
// gateway keeps calling `tick`, so an outage costs no player any time.
class GameStore {
 public:
  static constexpr Seconds kTickInterval{0.25};

  struct Loaded {
    std::optional<v1::StoredGame> game;
    Moment moment;
  };
  enum class Written { kDone, kConflict, kFull };

  GameStore(StoreAddress address, int most_games);

  // By this the store knows when this gateway last reached it. `rename` makes a new one, for when
  // the gateway has lost its callers.
  std::string gateway_name() const;
  void rename();

  Loaded load(const std::string& id);
  // Raises the revision and writes the game, unless another write has come first. Revision 0 makes
  // a new game. A person who is new to it gets it in their list, and so does `active`.
  Written write(v1::StoredGame& stored, double now, const std::optional<RunningClock>& clock = {},
                const std::string& active = "");

  // Calls `use` for a page of the person's list from that place on. Returns the next page's place,
  // or 0.
  std::uint32_t list(const std::string& person, std::uint32_t from,
                     const std::function<void(v1::StoredGame)>& use);
  Written set_listed(const std::string& id, const std::string& person, bool listed);
  // Calls `use` for every game that is in a list, with the time since it was last written.
  void for_each_game(const std::function<void(const v1::StoredGame&, Seconds idle)>& use);

  // Advances the clock, deletes old invitations, and returns some of the games whose deadlines have
  // passed.
  std::vector<std::string> tick();
  // Whether Redis syncs each write before it answers; nothing if it does not say.
  std::optional<bool> is_durable();

  // Calls `on_ready` once no write can be missed, and then `on_write` for each. It returns when it
  // is stopped, and throws as soon as a write may have been lost.
  void follow(const std::function<void()>& on_ready,
              const std::function<void(const v1::StoredGame&)>& on_write,
              const std::stop_token& stop) const;

 private:
  std::unique_ptr<Redis> connect() const;
  Redis::Reply call(const std::vector<std::string_view>& command);

  StoreAddress address_;
  int most_games_;
  mutable std::mutex mutex_;  // For the next two.
  std::string gateway_name_;
  std::vector<std::unique_ptr<Redis>> idle_;
};

}  // namespace ludus::hosting
