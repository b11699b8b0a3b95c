#include "gateway/hosting/game_handler.h"

#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "gateway/hosting/game_list.h"
#include "gateway/hosting/new_games.h"
#include "gateway/hosting/referee.h"
#include "gateway/service/play_handler.h"

namespace ludus::hosting {
namespace {

// Each player may have a few tabs open, whatever the limit on watchers.
constexpr int kWatchesForPlayers = 8;

Side own_seat(const v1::StoredGame& stored, const std::string& person) {
  const std::optional<Side> side = seat_of(stored, person);
  if (!side)
    throw StatusError(StatusCode::kPermissionDenied, "that secret has no seat in the game");
  return *side;
}

void count_action(v1::SeatHolder& holder, int most) {
  const auto second = static_cast<std::int64_t>(unix_time());
  holder.set_actions(holder.second() == second ? holder.actions() + 1 : 1);
  holder.set_second(second);
  if (std::cmp_greater(holder.actions(), most)) {
    throw StatusError(StatusCode::kResourceExhausted,
                      fmt::format("a seat may act {} times a second", most));
  }
}

// The next tick tries again, and the other thread reports an outage.
void attempt(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::runtime_error&) {
    return;
  }
}

void expect_room(GameStore::Written written, const GatewaySettings& settings) {
  if (written != GameStore::Written::kFull) return;
  throw StatusError(StatusCode::kResourceExhausted,
                    fmt::format("the store is full, with {} games", settings.max_games));
}

}  // namespace

GameHandler::GameHandler(const PlayHandler& play, const std::optional<StoreAddress>& store)
    : play_(play) {
  if (!store) return;
  store_.emplace(*store, play.settings().max_games);
  threads_.spawn([this](const std::stop_token& stop) { follow_writes(stop); });
  threads_.spawn([this](const std::stop_token& stop) { run_clocks(stop); });
}

void GameHandler::stop() {
  threads_.stop();
  watchers_.close();
}

// While the store is known to be down, no call waits for it.
GameStore& GameHandler::store() {
  if (!store_) throw StatusError(StatusCode::kNotFound, "this gateway keeps no games");
  if (!is_connected()) throw RedisUnavailable("not connected");
  return *store_;
}

GameStore::Loaded GameHandler::load(const std::string& id) {
  GameStore::Loaded loaded = store().load(checked_id(id));
  if (!loaded.game) throw StatusError(StatusCode::kNotFound, "there is no game " + quote(id));
  return loaded;
}

// A clock that has run out is written first, so that it ends the game even if the change is
// refused.
v1::HostedGame GameHandler::update(const std::string& id, const Change& change,
                                   const std::string& active) {
  while (true) {
    auto [game, moment] = load(id);
    Referee referee(*game, play_.position_in(game->game().position()), moment);
    const bool timed_out = referee.check_time();
    if (!timed_out && !change(*game, referee)) return view_of(std::move(*game), moment);
    const GameStore::Written written =
        store().write(*game, moment.now, referee.running_clock(), timed_out ? "" : active);
    expect_room(written, play_.settings());
    if (written == GameStore::Written::kDone && !timed_out)
      return view_of(std::move(*game), referee.moment());
  }
}

void GameHandler::count_creation() {
  const std::scoped_lock lock(mutex_);
  if (minute_.elapsed() >= Seconds(60)) {
    minute_.restart();
    created_in_minute_ = 0;
  }
  if (created_in_minute_ == play_.settings().games_per_minute) {
    throw StatusError(StatusCode::kResourceExhausted,
                      fmt::format("the gateway starts {} games a minute", created_in_minute_));
  }
  ++created_in_minute_;
}

bool GameHandler::create(v1::StoredGame& game) {
  GameStore& games = store();
  count_creation();
  const GameStore::Written written = games.write(game, 0);
  expect_room(written, play_.settings());
  return written == GameStore::Written::kDone;
}

std::string GameHandler::side_of(const v1::StoredGame& stored, const std::string& person) const {
  const std::optional<Side> side = seat_of(stored, person);
  const Game& rules = play_.catalog().game(stored.game().position().game());
  return side && !stored.game().unrefereed() ? std::string(rules.name_of(*side)) : "";
}

v1::CreateGameResponse GameHandler::answer(const v1::CreateGameRequest& request) {
  GameStore::Loaded made{new_game(request, play_.position_in(request.position())), {}};
  if (!create(*made.game)) made = load(made.game->game().id());
  v1::CreateGameResponse response;
  response.set_side(side_of(*made.game, person_with(request.secret())));
  if (response.side().empty()) throw StatusError(StatusCode::kPermissionDenied, "that id is taken");
  *response.mutable_game() = view_of(*made.game, made.moment);
  return response;
}

v1::JoinGameResponse GameHandler::answer(const v1::JoinGameRequest& request) {
  const std::string person = person_with(request.secret());
  const std::string name = checked_name(request.name());
  v1::JoinGameResponse response;
  *response.mutable_game() = update(request.id(), [&](v1::StoredGame& stored, Referee& referee) {
    const bool is_new = !seat_of(stored, person) && referee.seat(person);
    response.set_side(side_of(stored, person));
    if (response.side().empty()) return false;
    const Side side = own_seat(stored, person);
    const int index = index_of(side);
    const bool is_heard = referee.hear(side, store().gateway_name(), /*watches=*/false);
    v1::Seat& seat = *stored.mutable_game()->mutable_seats(index);
    if (name.empty() || name == seat.name() || stored.game().has_end()) return is_new || is_heard;
    count_action(*stored.mutable_holders(index), play_.settings().actions_per_second);
    seat.set_name(name);
    return true;
  });
  return response;
}

v1::GetGameResponse GameHandler::answer(const v1::GetGameRequest& request) {
  const auto [game, moment] = load(request.id());
  v1::GetGameResponse response;
  *response.mutable_game() = view_of(*game, moment);
  return response;
}

// A rematch is stored before the game that names it, so that whoever follows the name finds it.
v1::ActResponse GameHandler::answer(const v1::ActRequest& request) {
  const std::string person = person_with(request.secret());
  const auto act = [&](v1::StoredGame& stored, Referee& referee) {
    const Side side = own_seat(stored, person);
    if (stored.game().unrefereed())
      throw StatusError(StatusCode::kFailedPrecondition, "only KeepGame changes this game");
    const bool had_rematch = !stored.game().rematch().empty();
    referee.hear(side, store().gateway_name(), /*watches=*/false);
    if (!referee.act(side, request)) return false;
    count_action(*stored.mutable_holders(index_of(side)), play_.settings().actions_per_second);
    if (!had_rematch && !stored.game().rematch().empty()) {
      v1::StoredGame rematch = rematch_of(stored);
      create(rematch);
    }
    return true;
  };
  v1::ActResponse response;
  *response.mutable_game() = update(request.id(), act, request.has_move() ? person : "");
  if (request.cancel()) store().set_listed(request.id(), person, false);
  return response;
}

v1::KeepGameResponse GameHandler::answer(const v1::KeepGameRequest& request) {
  v1::StoredGame given = kept_game(request, play_.position_in(request.game().position()));
  if (!store().load(given.game().id()).game && create(given)) return {};
  const auto replace = [&](v1::StoredGame& stored, Referee& /*referee*/) {
    own_seat(stored, given.holders(0).person());
    if (!stored.game().unrefereed())
      throw StatusError(StatusCode::kPermissionDenied, "only Act changes this game");
    count_action(*stored.mutable_holders(0), play_.settings().actions_per_second);
    given.mutable_game()->set_revision(stored.game().revision());
    *stored.mutable_game() = given.game();
    return true;
  };
  update(given.game().id(), replace, given.holders(0).person());
  return {};
}

v1::SearchGamesResponse GameHandler::answer(const v1::SearchGamesRequest& request) {
  checked_name(request.query());
  v1::SearchGamesResponse response;
  const auto add = [&](v1::StoredGame stored) {
    const Game* rules = play_.catalog().find(stored.game().position().game());
    if (!rules || !matches(stored.game(), *rules, request.query())) return;
    const Moment written{stored.written()};
    *response.add_games() = view_of(std::move(stored), written);
  };
  response.set_next(store().list(person_with(request.secret()), request.from(), add));
  return response;
}

v1::ExportGamesResponse GameHandler::answer(const v1::ExportGamesRequest& request) {
  return export_games(answer(request.search()), play_);
}

v1::RemoveGameResponse GameHandler::answer(const v1::RemoveGameRequest& request) {
  const std::string person = person_with(request.secret());
  own_seat(*load(request.id()).game, person);
  expect_room(store().set_listed(request.id(), person, request.undo()), play_.settings());
  return {};
}

// The game is read again once the watch is in place, so that no write falls between the two.
Watchers::Watch GameHandler::watch(const v1::WatchGameRequest& request,
                                   Watchers::Listener listener) {
  const v1::StoredGame known = *load(request.id()).game;
  const std::optional<Side> side =
      request.secret().empty() ? std::nullopt : seat_of(known, person_with(request.secret()));
  const int most = play_.settings().max_watchers + (side ? kWatchesForPlayers : 0);
  Watchers::Watch watch = watchers_.add(request.id(), most, std::move(listener));
  watchers_.tell(update(request.id(), [&](v1::StoredGame& stored, Referee& referee) {
    if (!side || !referee.hear(*side, store().gateway_name(), /*watches=*/true)) return false;
    count_action(*stored.mutable_holders(index_of(*side)), play_.settings().actions_per_second);
    return true;
  }));
  return watch;
}

void GameHandler::follow_writes(const std::stop_token& stop) {
  const auto on_ready = [&] {
    if (store_->is_durable() == false)
      log::warn(
          "the store of games can lose moves; it needs appendonly yes and appendfsync always");
    watchers_.open();
  };
  const auto on_write = [&](const v1::StoredGame& stored) {
    if (watchers_.has(stored.game().id())) watchers_.tell(view_of(stored, {stored.written()}));
  };
  bool has_warned = false;
  for (const Stopwatch since_start; !stop.stop_requested(); pause(Seconds(0.05), stop)) {
    try {
      store_->follow(on_ready, on_write, stop);
    } catch (const std::runtime_error& error) {
      if (is_connected() || (!has_warned && since_start.elapsed() > Seconds(5))) {
        log::warn("the store of games does not answer: {}", error.what());
        has_warned = true;
      }
      if (is_connected()) store_->rename();
      watchers_.close();
    }
  }
}

void GameHandler::run_clocks(const std::stop_token& stop) {
  do {
    std::vector<std::string> due;
    attempt([&] { due = store_->tick(); });
    for (const std::string& id : due)
      attempt([&] { update(id, [](v1::StoredGame&, Referee&) { return false; }); });
  } while (pause(is_connected() ? GameStore::kTickInterval : Seconds(0.05), stop));
  // The thread that follows the writes sees that it must stop only once a message wakes it.
  if (is_connected()) attempt([&] { store_->tick(); });
}

}  // namespace ludus::hosting
