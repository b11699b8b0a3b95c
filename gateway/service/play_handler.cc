#include "gateway/service/play_handler.h"

#include "core/util/error.h"
#include "gateway/service/clocks.h"
#include "gateway/service/record_calls.h"
#include "gateway/service/review_call.h"
#include "gateway/service/training_view.h"

namespace ludus {
namespace {

constexpr std::uint32_t kUsualLines = 3;
constexpr std::uint32_t kMostLines = 500;

}  // namespace

v1::ListGamesResponse PlayHandler::answer(const v1::ListGamesRequest& /*request*/) const {
  v1::ListGamesResponse response;
  for (const auto& game : catalog_.games()) {
    v1::GameInfo& info = *response.add_games() = describe_game(*game);
    for (const SharedServedPlayer& player : directory_.players_of(*game))
      *info.add_players() = player->info;
  }
  v1::Caps& caps = *response.mutable_caps();
  caps.set_visits(settings_.max_visits);
  caps.set_seconds(settings_.max_seconds);
  caps.set_request_bytes(kLargestRequest);
  caps.set_searches(settings_.max_searches);
  response.set_keeps_games(keeps_games_);
  if (training_) response.set_run(training_->run());
  return response;
}

RequestPosition PlayHandler::position_in(const v1::Position& position) const {
  RequestPosition played(position, catalog_.game(position.game()));
  played.ownership = directory_.ownership_for(*played.game);
  return played;
}

v1::ListModelsResponse PlayHandler::answer(const v1::ListModelsRequest& /*request*/) const {
  v1::ListModelsResponse response;
  for (const auto& game : catalog_.games()) {
    for (const SharedServedPlayer& player : directory_.players_of(*game)) {
      if (player->is_trained()) *response.add_models() = player->model_info;
    }
  }
  return response;
}

v1::GetStateResponse PlayHandler::answer(const v1::GetStateRequest& request) const {
  RequestPosition played = position_in(request.position());
  if (request.has_dead())
    played.dead.emplace(request.dead().cells().begin(), request.dead().cells().end());
  return describe_state(played, {request.disputed_cells().begin(), request.disputed_cells().end()});
}

v1::ReadRecordResponse PlayHandler::answer(const v1::ReadRecordRequest& request) const {
  return read_record(request, catalog_);
}

v1::ReadTreeResponse PlayHandler::answer(const v1::ReadTreeRequest& request) const {
  return read_tree(request, catalog_);
}

v1::WriteRecordResponse PlayHandler::answer(const v1::WriteRecordRequest& request) const {
  if (!request.game().source().empty())
    return edited_file(request.game().source(), request.edits(), catalog_);
  return write_record(request, position_in(request.game().position()), catalog_);
}

v1::GetTrainingResponse PlayHandler::answer(const v1::GetTrainingRequest& /*request*/) const {
  if (!training_) throw StatusError(StatusCode::kNotFound, "this gateway follows no run");
  return training_->get();
}

v1::ChargeClockResponse PlayHandler::answer(const v1::ChargeClockRequest& request) {
  return charge_clock(request);
}

v1::ReviewResponse PlayHandler::answer(const v1::ReviewRequest& request) {
  const Limits cap{.time = Seconds(settings_.max_seconds)};
  return review_moves(open(position_in(request.position()), request.player(), cap), request.from());
}

SearchRequest PlayHandler::open(RequestPosition played, std::string_view player_name,
                                const Limits& limits) {
  SharedServedPlayer player = directory_.find(*played.game, player_name);
  AdmissionLimiter::Permit permit = admission_.take(player->weight);
  return {std::move(played), std::move(player), limits, &pool_, std::move(permit)};
}

template <typename Request>
SearchRequest PlayHandler::open(const Request& request) {
  if (std::cmp_greater(request.visits(), settings_.max_visits))
    throw InputError("visits may be {} at most", settings_.max_visits);
  if (request.has_seconds() &&
      !(request.seconds() > 0 && request.seconds() <= settings_.max_seconds))
    throw InputError("seconds must be above 0, and {} at most", settings_.max_seconds);
  Limits limits;
  if (request.has_visits()) limits.visits = request.visits();
  if (request.has_seconds()) limits.time = Seconds(request.seconds());

  RequestPosition played = position_in(request.position());
  if (const std::optional<Outcome> outcome = played.state->outcome())
    throw InputError("the game is over: {}", outcome->reason);
  // Whoever names visits and no player means those of a tree search.
  const bool means_net = request.player().empty() && request.has_visits();
  return open(std::move(played), means_net ? "net" : request.player(), limits);
}

SearchRequest PlayHandler::admit(const v1::ChooseMoveRequest& request) {
  // NOLINTNEXTLINE(readability-simplify-boolean-expr): a NaN must fail too.
  if (!(request.temperature() >= 0 && request.temperature() <= Temperature::kHighest))
    throw InputError("temperature must be from 0 to {}", Temperature::kHighest);
  SearchRequest search = open(request);
  const ServedPlayer& player = *search.player;
  const Level level = request.level().empty() ? Level{} : player.level_at(request.level());
  const Limits usual = player.model ? Limits{settings_.visits} : player.level_at("full").limits;
  search.limits =
      search.limits.with(level.limits, usual).with({.time = Seconds(settings_.max_seconds)}, {});
  search.temperature =
      request.has_temperature() ? request.temperature() : level.temperature.at(&search.played.line);
  return search;
}

SearchRequest PlayHandler::admit(const v1::AnalyzeRequest& request) {
  SearchRequest search = open(request);
  search.limits = search.limits.with({.time = Seconds(settings_.max_seconds)}, {});
  search.lines =
      static_cast<int>(request.lines() == 0 ? kUsualLines : std::min(request.lines(), kMostLines));
  return search;
}

}  // namespace ludus
