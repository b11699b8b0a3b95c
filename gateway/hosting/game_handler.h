#pragma once

#include "core/util/threads.h"
#include "gateway/hosting/game_store.h"
#include "gateway/hosting/watchers.h"

namespace ludus {
class PlayHandler;
}

namespace ludus::hosting {

class Referee;

// The game service, apart from how it is reached. It holds no game itself, so any replica can take
// any call. Each call throws InputError, StatusError or RedisUnavailable. Thread-safe.
class GameHandler {
 public:
  // Without a store, it refuses every call.
  GameHandler(const PlayHandler& play, const std::optional<StoreAddress>& store);

  v1::CreateGameResponse answer(const v1::CreateGameRequest& request);
  v1::JoinGameResponse answer(const v1::JoinGameRequest& request);
  v1::GetGameResponse answer(const v1::GetGameRequest& request);
  v1::ActResponse answer(const v1::ActRequest& request);
  v1::KeepGameResponse answer(const v1::KeepGameRequest& request);
  v1::SearchGamesResponse answer(const v1::SearchGamesRequest& request);
  v1::ExportGamesResponse answer(const v1::ExportGamesRequest& request);
  v1::RemoveGameResponse answer(const v1::RemoveGameRequest& request);
  // The listener gets the game before this returns.
  Watchers::Watch watch(const v1::WatchGameRequest& request, Watchers::Listener listener);

  bool has_store() const { return store_.has_value(); }
  bool is_connected() const { return watchers_.is_open(); }
  int watchers() const { return watchers_.count(); }
  // Ends every watch, and refuses every call from now on.
  void stop();

 private:
  // Returns whether it has changed the game.
  using Change = std::function<bool(v1::StoredGame&, Referee&)>;

  GameStore& store();
  GameStore::Loaded load(const std::string& id);
  // Applies the change to the newest revision, and again if another write comes first. The
  // game goes back on the list of the person who is `active`.
  v1::HostedGame update(const std::string& id, const Change& change,
                        const std::string& active = "");
  // Returns false if the id is taken.
  bool create(v1::StoredGame& game);
  std::string side_of(const v1::StoredGame& stored, const std::string& person) const;
  void count_creation();

  void follow_writes(const std::stop_token& stop);
  void run_clocks(const std::stop_token& stop);

  const PlayHandler& play_;
  std::optional<GameStore> store_;
  Watchers watchers_;
  std::mutex mutex_;  // For the next two.
  Stopwatch minute_;
  int created_in_minute_ = 0;
  ThreadGroup threads_;
};

}  // namespace ludus::hosting
