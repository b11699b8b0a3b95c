#include "gateway/hosting/referee.h"

#include <algorithm>

#include "core/game/mating.h"
#include "core/records/record.h"
#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"
#include "gateway/service/clocks.h"
#include "gateway/service/status.h"

namespace ludus::hosting {
namespace {

using Action = v1::ActRequest::ActionCase;

constexpr const char* kCancelled = "cancelled";

void require(bool condition, const char* otherwise) {
  if (!condition) throw StatusError(StatusCode::kFailedPrecondition, otherwise);
}

// In Go a pass is always the player's own choice.
std::optional<Move> automatic_pass(const State& state) {
  return state.outcome() || territory_of(state) ? std::nullopt : forced_pass(state);
}

std::vector<int> either_but_not_both(std::vector<int> a, std::vector<int> b) {
  std::ranges::sort(a);
  std::ranges::sort(b);
  std::vector<int> cells;
  std::ranges::set_symmetric_difference(a, b, std::back_inserter(cells));
  return cells;
}

}  // namespace

std::optional<Side> seat_of(const v1::StoredGame& stored, const std::string& person) {
  for (const Side side : {Side::kFirst, Side::kSecond}) {
    if (stored.holders(index_of(side)).person() == person) return side;
  }
  return std::nullopt;
}

std::optional<Side> Referee::seat(const std::string& person) {
  const std::optional<Side> side = game_.has_end() ? std::nullopt : seat_of(stored_, "");
  if (!side) return std::nullopt;
  stored_.mutable_holders(index_of(*side))->set_person(person);
  seat_for(*side).set_open(false);
  if (game_.turn() > 0) start_clock();
  return side;
}

bool Referee::check_time() {
  if (game_.running().empty() || Seconds(time_spent(stored_, moment_)) < movers_clock().allowance())
    return false;
  const Side late = played_.state->to_move();
  set_time_left({}, seat_for(late));
  game_.clear_running();
  finish(can_win(*played_.game, *played_.state, other(late))
             ? Outcome{other(late), "out of time"}
             : Outcome{std::nullopt, "out of time, against too little to win"});
  return true;
}

bool Referee::hear(Side side, const std::string& gateway, bool watches) {
  v1::SeatHolder& holder = *stored_.mutable_holders(index_of(side));
  if (!game_.has_time_control() || game_.has_end() || game_.unrefereed() ||
      holder.gateway() == gateway)
    return false;
  const bool is_running = game_.running() == name_of(side);
  const double waited = is_running ? time_waited(stored_, moment_) : 0;
  if (!watches && waited == 0 && !holder.gateway().empty()) return false;
  holder.set_gateway(gateway);
  stored_.set_turn_began(stored_.turn_began() + waited);
  if (is_running) moment_.heard.reset();
  return true;
}

bool Referee::is_repeat(Side side, const v1::ActRequest& request) const {
  const v1::SeatHolder& holder = stored_.holders(index_of(side));
  if (request.has_move())
    return !request.move().empty() && holder.last_move() == request.move() &&
           holder.last_turn() == request.turn();
  if (request.has_decline()) return !game_.has_offer();
  if (request.cancel()) return game_.end().reason() == kCancelled;
  if (request.accept() == v1::OFFER_KIND_REMATCH) return !game_.rematch().empty();
  return request.resign() && game_.end().reason() == "resignation" &&
         game_.end().winner() != name_of(side);
}

bool Referee::act(Side side, const v1::ActRequest& request) {
  const Action action = request.action_case();
  const bool says_yes = request.resign() || request.decline() || request.accept_count() ||
                        request.play_on() || request.cancel();
  if (!says_yes && !request.has_move() && !request.has_offer() && !request.has_accept() &&
      !request.has_toggle_dead())
    throw InputError("the request names no action");
  if (is_repeat(side, request)) return false;
  const bool follows_end =
      request.offer() == v1::OFFER_KIND_REMATCH || request.accept() == v1::OFFER_KIND_REMATCH;
  if (action != Action::kDecline)
    require(game_.has_end() == follows_end,
            follows_end ? "the game is not over" : "the game is over");
  if (action != Action::kResign && action != Action::kDecline && action != Action::kCancel)
    require(request.turn() == game_.turn(), "the game has moved on since that turn");
  if (request.has_toggle_dead() || request.accept_count() || request.play_on())
    require(game_.has_dead(), "the game is not being counted");

  if (request.has_move()) move(side, request);
  if (request.resign()) finish({other(side), "resignation"});
  if (request.has_offer()) offer(side, request.offer());
  if (request.has_accept()) accept(side, request.accept());
  if (request.decline()) decline(side);
  if (request.cancel()) cancel();
  if (request.has_toggle_dead()) toggle_dead(request.toggle_dead());
  if (request.accept_count()) accept_count(side);
  if (request.play_on()) cut_to(std::max(0, game_.position().moves_size() - 2));
  return true;
}

void Referee::move(Side side, const v1::ActRequest& request) {
  State& state = *played_.state;
  require(!game_.has_dead(), "the game is being counted");
  if (state.to_move() != side)
    throw StatusError(StatusCode::kFailedPrecondition, "it is " + name_of(other(side)) + "'s turn");
  std::optional<Move> next =
      at_place(quote(request.move()), [&] { return state.parse_move(request.move()); });
  stop_clock(/*moved=*/true);
  for (; next; next = automatic_pass(state)) {
    game_.mutable_position()->add_moves(state.name_of(*next));
    state.play(played_.line.moves.emplace_back(*next));
  }
  v1::SeatHolder& holder = *stored_.mutable_holders(index_of(side));
  holder.set_last_move(request.move());
  holder.set_last_turn(request.turn());
  // A player offers a draw and then moves. Any other move answers the offer.
  if (game_.offer().kind() != v1::OFFER_KIND_DRAW || game_.offer().side() != name_of(side))
    game_.clear_offer();
  begin_turn();
}

void Referee::offer(Side side, v1::OfferKind kind) {
  if (kind == v1::OFFER_KIND_UNSPECIFIED || !v1::OfferKind_IsValid(kind))
    throw InputError("the offer names no kind");
  require(is_full(), "the other seat is still open");
  require(game_.rematch().empty(), "the rematch has begun");
  require(kind != v1::OFFER_KIND_TAKE_BACK || last_choice_of(side),
          "you have no move to take back");
  const v1::Offer& pending = game_.offer();
  if (pending.kind() == kind && pending.side() != name_of(side) &&
      kind != v1::OFFER_KIND_TAKE_BACK) {
    accept(side, kind);
    return;
  }
  require(!game_.has_offer() || (pending.kind() == kind && pending.side() == name_of(side)),
          "another offer awaits its answer");
  game_.clear_declined();
  game_.mutable_offer()->set_kind(kind);
  game_.mutable_offer()->set_side(name_of(side));
}

void Referee::decline(Side side) {
  if (game_.offer().side() != name_of(side)) *game_.mutable_declined() = game_.offer();
  game_.clear_offer();
}

void Referee::cancel() {
  require(!is_full(), "the other seat has been taken");
  game_.mutable_end()->set_reason(kCancelled);
}

void Referee::accept(Side side, v1::OfferKind kind) {
  require(game_.offer().kind() == kind && game_.offer().side() == name_of(other(side)),
          "the other side has made no such offer");
  game_.clear_offer();
  if (kind == v1::OFFER_KIND_DRAW) finish({std::nullopt, "agreement"});
  if (kind == v1::OFFER_KIND_TAKE_BACK) cut_to(*last_choice_of(other(side)));
  // Every replica must name the same game, and nobody may take its id first.
  if (kind == v1::OFFER_KIND_REMATCH)
    game_.set_rematch(
        sha256_hex(game_.id() + stored_.holders(0).person() + stored_.holders(1).person())
            .substr(0, 20));
}

std::optional<int> Referee::last_choice_of(Side side) const {
  std::optional<int> last;
  const auto state = played_.game->start(played_.line.start);
  for (int ply = 0; ply < std::ssize(played_.line.moves); state->play(played_.line.moves[ply++])) {
    if (state->to_move() == side && !automatic_pass(*state)) last = ply;
  }
  return last;
}

void Referee::cut_to(int plies) {
  set_clocks_back(plies);
  auto& moves = *game_.mutable_position()->mutable_moves();
  moves.erase(moves.begin() + plies, moves.end());
  played_.line.moves.resize(plies);
  played_.state = state_after(played_.line, *played_.game);
  game_.clear_dead();
  game_.clear_offer();
  for (v1::Seat& seat : *game_.mutable_seats()) seat.set_accepts_count(false);
  begin_turn();
}

void Referee::toggle_dead(std::uint32_t cell) {
  const Territory& territory = *territory_of(*played_.state);
  const std::vector<float> undecided(played_.game->traits().grid.cells());
  const std::vector<int> chain =
      either_but_not_both(territory.count(undecided, {}).dead,
                          territory.count(undecided, {static_cast<int>(cell)}).dead);
  mark_dead(either_but_not_both({game_.dead().cells().begin(), game_.dead().cells().end()}, chain));
  game_.set_turn(game_.turn() + 1);
}

void Referee::mark_dead(const std::vector<int>& cells) {
  game_.mutable_dead()->mutable_cells()->Assign(cells.begin(), cells.end());
  for (v1::Seat& seat : *game_.mutable_seats()) seat.set_accepts_count(false);
}

void Referee::accept_count(Side side) {
  seat_for(side).set_accepts_count(true);
  if (!seat_for(other(side)).accepts_count()) return;
  played_.dead.emplace(game_.dead().cells().begin(), game_.dead().cells().end());
  Outcome outcome = final_count(played_, {}).outcome;
  outcome.reason = played_.state->outcome()->reason;
  finish(outcome);
}

void Referee::begin_turn() {
  game_.clear_declined();
  game_.set_turn(game_.turn() + 1);
  const std::optional<Outcome> outcome = played_.state->outcome();
  if (outcome && outcome->awaits_agreement) {
    mark_dead(final_count(played_, {}).dead);
  } else if (outcome) {
    finish(*outcome);
  } else if (game_.position().moves_size() >= kLongestGame - 1) {
    finish({std::nullopt, "move limit"});
  } else {
    start_clock();
  }
}

GameClock Referee::movers_clock() const {
  const v1::Seat& seat = game_.seats(index_of(played_.state->to_move()));
  return clock_with(game_.time_control(), time_left_of(seat));
}

std::optional<RunningClock> Referee::running_clock() const {
  if (game_.running().empty()) return std::nullopt;
  return RunningClock{stored_.turn_began() + movers_clock().allowance().count(),
                      stored_.holders(index_of(played_.state->to_move())).gateway()};
}

void Referee::start_clock() {
  if (!game_.has_time_control() || !is_full() || played_.state->outcome()) return;
  game_.set_running(name_of(played_.state->to_move()));
  moment_.heard.reset();
  stored_.set_turn_began(moment_.now);
}

void Referee::stop_clock(bool moved) {
  if (game_.running().empty()) return;
  const Side mover = played_.state->to_move();
  if (moved) {
    v1::TimedTurn& turn = *stored_.add_turns();
    turn.set_ply(game_.position().moves_size());
    turn.set_seat(index_of(mover));
    *turn.mutable_left() = time_left_of(seat_for(mover));
  }
  GameClock clock = movers_clock();
  clock.spend(Seconds(time_spent(stored_, moment_)), moved);
  set_time_left(time_left_on(clock), seat_for(mover));
  game_.clear_running();
}

// To where they stood when the move after that many was due.
void Referee::set_clocks_back(int plies) {
  game_.clear_running();
  auto& turns = *stored_.mutable_turns();
  for (; !turns.empty() && std::cmp_greater_equal(turns.rbegin()->ply(), plies);
       turns.RemoveLast()) {
    const v1::TimedTurn& turn = *turns.rbegin();
    set_time_left(turn.left(), seat_for(turn.seat() == 0 ? Side::kFirst : Side::kSecond));
  }
}

void Referee::finish(const Outcome& outcome) {
  stop_clock(/*moved=*/false);
  game_.clear_offer();
  game_.clear_declined();
  *game_.mutable_end() = describe_end(*played_.game, outcome);
}

}  // namespace ludus::hosting
