#include "gateway/hosting/game_store.h"

#include <fmt/core.h>

#include <set>
#include <span>

#include "core/util/random.h"
#include "core/util/text.h"
#include "gateway/hosting/store_scripts.h"
#include "gateway/service/status.h"

namespace ludus::hosting {
namespace {

constexpr std::uint32_t kVersion = 1;
constexpr Seconds kTimeout{3};
constexpr std::string_view kChannel = "ludus:games:writes";

GameStore::Written outcome_of(const Redis::Reply& reply) {
  if (reply.at(0) == "done") return GameStore::Written::kDone;
  return reply.at(0) == "full" ? GameStore::Written::kFull : GameStore::Written::kConflict;
}

// Nothing for a game that this Ludus cannot read.
std::optional<v1::StoredGame> parse(const std::string& data) {
  v1::StoredGame stored;
  const bool whole = stored.ParseFromString(data) && stored.version() == kVersion &&
                     stored.holders_size() == 2 && stored.game().seats_size() == 2;
  return whole ? std::optional(std::move(stored)) : std::nullopt;
}

}  // namespace

StoreAddress StoreAddress::of(const Address& redis, const Keys& keys) {
  if (redis.host.starts_with('/')) return {redis};
  return {redis, keys.secret(key::kRedisPassword), keys.secret(key::kRedisUser)};
}

GameStore::GameStore(StoreAddress address, int most_games)
    : address_(std::move(address)), most_games_(most_games) {
  rename();
}

std::string GameStore::gateway_name() const {
  const std::scoped_lock lock(mutex_);
  return gateway_name_;
}

void GameStore::rename() {
  const std::scoped_lock lock(mutex_);
  gateway_name_ = fmt::format("{:016x}", fresh_seed());
}

std::unique_ptr<Redis> GameStore::connect() const {
  return std::make_unique<Redis>(address_.redis, address_.password, address_.user, kTimeout);
}

// A failure discards every idle connection, because a Redis that has restarted has closed them all.
Redis::Reply GameStore::call(const std::vector<std::string_view>& command) {
  std::unique_lock lock(mutex_);
  std::unique_ptr<Redis> redis;
  if (!idle_.empty()) {
    redis = std::move(idle_.back());
    idle_.pop_back();
  }
  lock.unlock();
  if (!redis) redis = connect();
  try {
    Redis::Reply reply = redis->call(command);
    lock.lock();
    idle_.push_back(std::move(redis));
    return reply;
  } catch (const RedisUnavailable&) {
    lock.lock();
    idle_.clear();
    throw;
  }
}

GameStore::Loaded GameStore::load(const std::string& id) {
  const Redis::Reply reply = call({"EVAL", script(kLoad), "0", id});
  const bool is_there = reply.size() > 2;
  Loaded loaded{is_there ? parse(reply[2]) : std::nullopt,
                {parse_number<double>(reply.at(0)).value(), parse_number<double>(reply.at(1))}};
  if (is_there && !loaded.game) {
    throw StatusError(StatusCode::kFailedPrecondition,
                      "the game is damaged, or was stored by a later Ludus");
  }
  return loaded;
}

GameStore::Written GameStore::write(v1::StoredGame& stored, double now,
                                    const std::optional<RunningClock>& clock,
                                    const std::string& active) {
  const std::uint32_t revision = stored.game().revision();
  stored.mutable_game()->set_revision(revision + 1);
  stored.set_version(kVersion);
  stored.set_written(now);
  return outcome_of(
      call({"EVAL", script(kWrite), "0", stored.game().id(), std::to_string(revision),
            stored.SerializeAsString(), std::to_string(most_games_), gateway_name(),
            clock ? fmt::format("{:.4f}", clock->deadline) : "", clock ? clock->gateway : "",
            stored.holders(0).person(), stored.holders(1).person(), active}));
}

std::uint32_t GameStore::list(const std::string& person, std::uint32_t from,
                              const std::function<void(v1::StoredGame)>& use) {
  const Redis::Reply reply = call({"EVAL", script(kList), "0", person, std::to_string(from)});
  for (const std::string& data : std::span(reply).subspan(1)) {
    if (std::optional<v1::StoredGame> game = parse(data)) use(std::move(*game));
  }
  return parse_number<std::uint32_t>(reply.at(0)).value();
}

GameStore::Written GameStore::set_listed(const std::string& id, const std::string& person,
                                         bool listed) {
  return outcome_of(call({"EVAL", script(kSetListed), "0", id, person, listed ? "1" : "0",
                          std::to_string(most_games_)}));
}

// A scan may give a game twice.
void GameStore::for_each_game(const std::function<void(const v1::StoredGame&, Seconds)>& use) {
  std::set<std::string> seen;
  std::string cursor = "0";
  do {
    const Redis::Reply reply = call({"EVAL", script(kScan), "0", cursor});
    cursor = reply.at(0);
    for (std::size_t i = 1; i + 1 < reply.size(); i += 2) {
      const std::optional<v1::StoredGame> game = parse(reply[i + 1]);
      if (game && seen.insert(game->game().id()).second)
        use(*game, Seconds(parse_number<double>(reply[i]).value()));
    }
  } while (cursor != "0");
}

std::vector<std::string> GameStore::tick() {
  return call({"EVAL", script(kTick), "0", gateway_name()});
}

std::optional<bool> GameStore::is_durable() {
  try {
    const auto is = [&](std::string_view setting, std::string_view value) {
      const Redis::Reply reply = call({"CONFIG", "GET", setting});
      return reply.size() == 2 && reply[1] == value;
    };
    return is("appendonly", "yes") && is("appendfsync", "always");
  } catch (const RedisUnavailable&) {
    return std::nullopt;
  }
}

void GameStore::follow(const std::function<void()>& on_ready,
                       const std::function<void(const v1::StoredGame&)>& on_write,
                       const std::stop_token& stop) const {
  const std::unique_ptr<Redis> redis = connect();
  redis->call({"SUBSCRIBE", kChannel});
  // Redis takes subscriptions while it is still loading its data, but runs no tick until then.
  for (bool ready = false; !stop.stop_requested();) {
    const Redis::Reply message = redis->receive();
    if (!std::exchange(ready, true)) on_ready();
    if (const std::optional<v1::StoredGame> game = parse(message.back())) on_write(*game);
  }
}

}  // namespace ludus::hosting
