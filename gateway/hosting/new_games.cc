#include "gateway/hosting/new_games.h"

#include <fmt/chrono.h>

#include <algorithm>

#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"
#include "gateway/service/clocks.h"

namespace ludus::hosting {
namespace {

v1::StoredGame with_open_seats(const std::string& id, const v1::TimeControl* control,
                               int utc_offset_minutes = 0) {
  constexpr int kMinutesInADay = 1440;
  if (utc_offset_minutes <= -kMinutesInADay || utc_offset_minutes >= kMinutesInADay)
    throw InputError("utc_offset_minutes must be less than a day");
  if (control) check_time_control(*control);
  v1::StoredGame stored;
  stored.set_utc_offset_minutes(utc_offset_minutes);
  v1::HostedGame& game = *stored.mutable_game();
  game.set_id(id);
  game.set_date(
      fmt::format("{:%F}", fmt::gmtime(std::time(nullptr) + std::time_t{60} * utc_offset_minutes)));
  if (control) *game.mutable_time_control() = *control;
  for (int i = 0; i < 2; ++i) {
    stored.add_holders();
    v1::Seat& seat = *game.add_seats();
    seat.set_open(true);
    seat.set_seconds(game.time_control().main_seconds());
    seat.set_periods(game.time_control().periods());
  }
  return stored;
}

void take_seat(v1::StoredGame& stored, int seat, const std::string& person,
               const std::string& name) {
  stored.mutable_holders(seat)->set_person(person);
  stored.mutable_game()->mutable_seats(seat)->set_open(false);
  stored.mutable_game()->mutable_seats(seat)->set_name(checked_name(name));
}

v1::Position position_of(const RequestPosition& played) {
  v1::Position position;
  position.set_game(played.game->name());
  position.set_start(played.line.start);
  const auto state = played.game->start(played.line.start);
  for (const Move move : played.line.moves) {
    position.add_moves(state->name_of(move));
    state->play(move);
  }
  return position;
}

int seat_named(const std::string& side, const Game& game) {
  const auto& names = game.traits().side_names;
  if (side != names[0] && side != names[1])
    throw InputError("the side must be {} or {}, not {}", names[0], names[1], quote(side));
  return side == names[0] ? 0 : 1;
}

void copy_end(const v1::GameEnd& given, const Game& rules, v1::GameEnd& end) {
  if (given.winner() != "draw") seat_named(given.winner(), rules);
  end.set_winner(given.winner());
  end.set_reason(checked_name(given.reason()));
  if (given.has_margin() && std::isfinite(given.margin())) end.set_margin(given.margin());
}

}  // namespace

std::string person_with(const std::string& secret) {
  if (secret.size() < 16 || secret.size() > 200)
    throw InputError("a secret must have 16 to 200 characters, chosen at random");
  return sha256_hex(secret);
}

std::string checked_id(const std::string& id) {
  const auto is_allowed = [](char c) { return is_letter(c) || is_digit(c) || c == '-'; };
  if (id.size() < 12 || id.size() > 40 || !std::ranges::all_of(id, is_allowed))
    throw InputError("a game's id has 12 to 40 letters, digits and dashes, unlike {}", quote(id));
  return id;
}

std::string checked_name(const std::string& name) {
  constexpr int kLongest = 60;
  const auto starts_character = [](char c) { return (c & 0xC0) != 0x80; };
  if (std::ranges::count_if(name, starts_character) > kLongest || printable(name) != name)
    throw InputError("{} must be one line of at most {} characters", quote(name), kLongest);
  return name;
}

v1::StoredGame new_game(const v1::CreateGameRequest& request, const RequestPosition& played) {
  if (const std::optional<Outcome> outcome = played.state->outcome())
    throw InputError("the game is over: {}", outcome->reason);
  v1::StoredGame stored = with_open_seats(
      request.id().empty() ? fmt::format("{:016x}{:04x}", fresh_seed(), fresh_seed() % 65'536)
                           : checked_id(request.id()),
      request.has_time_control() ? &request.time_control() : nullptr, request.utc_offset_minutes());
  *stored.mutable_game()->mutable_position() = position_of(played);
  const int seat = request.side().empty() ? static_cast<int>(fresh_seed() % 2)
                                          : seat_named(request.side(), *played.game);
  take_seat(stored, seat, person_with(request.secret()), request.name());
  return stored;
}

v1::StoredGame kept_game(const v1::KeepGameRequest& request, const RequestPosition& played) {
  const v1::HostedGame& given = request.game();
  if (given.seats_size() != 2) throw InputError("a game has two seats");
  v1::StoredGame stored = with_open_seats(
      checked_id(given.id()), given.has_time_control() ? &given.time_control() : nullptr);
  for (const int seat : {0, 1})
    take_seat(stored, seat, person_with(request.secret()), given.seats(seat).name());
  v1::HostedGame& game = *stored.mutable_game();
  game.set_unrefereed(true);
  *game.mutable_position() = position_of(played);
  if (!given.date().empty()) game.set_date(checked_name(given.date()));
  if (given.has_end()) copy_end(given.end(), *played.game, *game.mutable_end());
  if (given.dead().cells_size() > played.game->traits().grid.cells())
    throw InputError("there are more dead stones than cells");
  if (given.has_dead()) *game.mutable_dead()->mutable_cells() = given.dead().cells();
  return stored;
}

v1::StoredGame rematch_of(const v1::StoredGame& finished) {
  const v1::HostedGame& old = finished.game();
  v1::StoredGame stored =
      with_open_seats(old.rematch(), old.has_time_control() ? &old.time_control() : nullptr,
                      finished.utc_offset_minutes());
  stored.mutable_game()->mutable_position()->set_game(old.position().game());
  stored.mutable_game()->mutable_position()->set_start(old.position().start());
  for (const int seat : {0, 1})
    take_seat(stored, 1 - seat, finished.holders(seat).person(), old.seats(seat).name());
  return stored;
}

}  // namespace ludus::hosting
