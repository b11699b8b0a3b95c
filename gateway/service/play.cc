#include "gateway/service/play.h"

#include "core/util/error.h"
#include "gateway/service/record_calls.h"
#include "gateway/service/training_view.h"

namespace ludus {
namespace {

constexpr double kHottest = 10;
constexpr std::uint32_t kUsualLines = 3;
constexpr std::uint32_t kMostLines = 500;

}  // namespace

v1::ListGamesResponse Play::answer(const v1::ListGamesRequest& /*request*/) const {
  v1::ListGamesResponse response;
  for (const auto& game : catalog_.games()) {
    v1::GameInfo& info = *response.add_games() = describe_game(*game);
    for (const SharedContestant& player : roster_.players_of(*game))
      *info.add_players() = player->info;
  }
  v1::Caps& caps = *response.mutable_caps();
  caps.set_visits(settings_.max_visits);
  caps.set_seconds(settings_.max_seconds);
  caps.set_request_bytes(kLargestRequest);
  caps.set_searches(settings_.max_searches);
  if (training_) response.set_run(training_->run());
  return response;
}

v1::ListModelsResponse Play::answer(const v1::ListModelsRequest& /*request*/) const {
  v1::ListModelsResponse response;
  for (const auto& game : catalog_.games()) {
    for (const SharedContestant& player : roster_.players_of(*game)) {
      if (player->model) *response.add_models() = player->model_info;
    }
  }
  return response;
}

v1::GetStateResponse Play::answer(const v1::GetStateRequest& request) const {
  return describe_state(Played(request.position(), catalog_.game(request.position().game())),
                        {request.disputed_cells().begin(), request.disputed_cells().end()});
}

v1::ReadRecordResponse Play::answer(const v1::ReadRecordRequest& request) const {
  return read_record(request, catalog_);
}

v1::WriteRecordResponse Play::answer(const v1::WriteRecordRequest& request) const {
  return write_record(request, catalog_);
}

v1::GetTrainingResponse Play::answer(const v1::GetTrainingRequest& /*request*/) const {
  if (!training_) throw Refusal(StatusCode::kNotFound, "this gateway follows no run");
  return training_->get();
}

template <typename Request>
Inquiry Play::open(const Request& request) {
  if (std::cmp_greater(request.visits(), settings_.max_visits))
    throw InputError("visits may be {} at most", settings_.max_visits);
  if (request.has_seconds() &&
      !(request.seconds() > 0 && request.seconds() <= settings_.max_seconds))
    throw InputError("seconds must be above 0, and {} at most", settings_.max_seconds);
  Limits limits;
  if (request.has_visits()) limits.visits = request.visits();
  if (request.has_seconds()) limits.time = Seconds(request.seconds());

  const Game& game = catalog_.game(request.position().game());
  Played played(request.position(), game);
  if (const std::optional<Outcome> outcome = played.state->outcome())
    throw InputError("the game is over: {}", outcome->reason);
  SharedContestant contestant = roster_.find(game, request.player());
  Seats::Ticket ticket = seats_.take(contestant->weight);
  return {std::move(played), std::move(contestant), limits, &pool_, std::move(ticket)};
}

Inquiry Play::admit(const v1::ChooseMoveRequest& request) {
  // NOLINTNEXTLINE(readability-simplify-boolean-expr): a NaN must fail too.
  if (!(request.temperature() >= 0 && request.temperature() <= kHottest))
    throw InputError("temperature must be from 0 to {}", kHottest);
  Inquiry inquiry = open(request);
  const Contestant& contestant = *inquiry.contestant;
  const Limits level = request.level().empty() ? Limits{} : contestant.limits_at(request.level());
  const Limits usual = contestant.model ? Limits{settings_.visits} : contestant.limits_at("full");
  inquiry.limits =
      inquiry.limits.with(level, usual).with({.time = Seconds(settings_.max_seconds)}, {});
  inquiry.temperature =
      request.has_temperature() ? request.temperature() : request.level() == "easy";
  return inquiry;
}

Inquiry Play::admit(const v1::AnalyzeRequest& request) {
  Inquiry inquiry = open(request);
  inquiry.limits = inquiry.limits.with({.time = Seconds(settings_.max_seconds)}, {});
  inquiry.lines =
      static_cast<int>(request.lines() == 0 ? kUsualLines : std::min(request.lines(), kMostLines));
  return inquiry;
}

}  // namespace ludus
