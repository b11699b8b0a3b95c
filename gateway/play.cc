#include "gateway/play.h"

#include "core/records/record.h"
#include "core/util/error.h"
#include "core/util/threads.h"

namespace ludus {
namespace {

std::unique_ptr<State> state_of(const v1::Position& position, const Game& game) {
  if (position.moves_size() > kLongestGame)
    throw InputError("a game may have {} moves at most", kLongestGame);
  auto state = at_place("start", [&] { return game.start(position.start()); });
  play_written(*state, {position.moves().begin(), position.moves().end()});
  return state;
}

void describe_end(const Outcome& outcome, const Game& game, v1::GameEnd& end) {
  end.set_winner(std::string(outcome.winner ? game.name_of(*outcome.winner) : "draw"));
  end.set_reason(std::string(outcome.reason));
  if (outcome.margin) end.set_margin(std::abs(*outcome.margin));
}

void describe_moves(const State& state, v1::GetStateResponse& response) {
  MoveList moves;
  state.legal_moves(moves);
  for (const Move move : moves) {
    v1::LegalMove& legal = *response.add_legal_moves();
    legal.set_move(state.name_of(move));
    const auto [from, to] = state.cells_of(move);
    if (from) legal.set_from_cell(*from);
    if (to) legal.set_to_cell(*to);
  }
}

}  // namespace

// A model, with players that are kept between requests for their caches and primitives.
class Play::Served {
 public:
  Served(const PublishedModel& published, NetworkOptions network)
      : model_(published.model), network_(network) {
    info_.set_id(published.candidate.id());
    info_.set_game(model_->game->name());
    info_.set_step(model_->step);
    info_.set_parameters(model_->parameter_count());
  }

  const v1::ModelInfo& info() const { return info_; }

  Analysis analyse(const State& state, int visits, const Cancelled& cancelled) {
    std::unique_ptr<NetPlayer> player = borrow();
    Analysis analysis = player->think({.state = &state, .limits = {visits}}, {cancelled});
    const std::scoped_lock lock(mutex_);
    if (idle_.size() < most_idle_) idle_.push_back(std::move(player));
    return analysis;
  }

 private:
  std::unique_ptr<NetPlayer> borrow() {
    std::unique_lock lock(mutex_);
    if (idle_.empty()) {
      lock.unlock();
      return std::make_unique<NetPlayer>(model_, network_);
    }
    std::unique_ptr<NetPlayer> player = std::move(idle_.back());
    idle_.pop_back();
    return player;
  }

  SharedModel model_;
  NetworkOptions network_;
  v1::ModelInfo info_;
  std::size_t most_idle_ = usable_cores();
  std::mutex mutex_;
  std::vector<std::unique_ptr<NetPlayer>> idle_;
};

void Play::serve(const PublishedModel& published) {
  auto served = std::make_shared<Served>(published, network_);
  const std::scoped_lock lock(mutex_);
  served_[published.model->game->name()] = std::move(served);
}

std::shared_ptr<Play::Served> Play::served_for(const Game& game) const {
  const std::scoped_lock lock(mutex_);
  if (served_.empty()) throw NoModel("no model has been promoted yet", true);
  const auto found = served_.find(game.name());
  if (found == served_.end()) throw NoModel("this gateway has no model for " + game.name(), false);
  return found->second;
}

v1::ListModelsResponse Play::list_models() const {
  v1::ListModelsResponse response;
  const std::scoped_lock lock(mutex_);
  for (const auto& [game, served] : served_) *response.add_models() = served->info();
  return response;
}

v1::GetStateResponse Play::get_state(const v1::GetStateRequest& request) const {
  const Game& game = catalog_.game(request.position().game());
  const auto state = state_of(request.position(), game);
  const Grid& grid = game.traits().grid;
  v1::GetStateResponse response;
  response.set_rows(grid.rows);
  response.set_columns(grid.columns);
  response.set_to_move(std::string(game.name_of(state->to_move())));
  response.set_notation(state->notation());
  for (int cell = 0; cell < grid.cells(); ++cell) {
    const std::optional<Piece> piece = state->piece_at(cell);
    if (!piece) continue;
    v1::PlacedPiece& placed = *response.add_pieces();
    placed.set_cell(cell);
    placed.set_side(std::string(game.name_of(piece->side)));
    placed.set_kind(std::string(piece->kind));
  }
  if (const std::optional<Outcome> outcome = state->outcome()) {
    describe_end(*outcome, game, *response.mutable_end());
  } else {
    describe_moves(*state, response);
  }
  return response;
}

v1::ChooseMoveResponse Play::choose_move(const v1::ChooseMoveRequest& request,
                                         const Cancelled& cancelled) const {
  const Game& game = catalog_.game(request.position().game());
  const auto state = state_of(request.position(), game);
  if (const std::optional<Outcome> outcome = state->outcome())
    throw InputError("the game is over: {}", outcome->reason);
  if (std::cmp_greater(request.visits(), settings_.max_visits))
    throw InputError("visits may be {} at most", settings_.max_visits);
  const std::shared_ptr<Served> served = served_for(game);
  const Analysis analysis = served->analyse(
      *state, request.has_visits() ? static_cast<int>(request.visits()) : settings_.visits,
      cancelled);

  v1::ChooseMoveResponse response;
  response.set_move(state->name_of(analysis.move()));
  response.set_value(analysis.value);
  *response.mutable_model() = served->info();
  for (const Analysis::Candidate& candidate : analysis.candidates) {
    v1::CandidateMove& listed = *response.add_candidates();
    listed.set_move(state->name_of(candidate.move));
    listed.set_prior(candidate.prior);
    listed.set_visits(candidate.visits);
    listed.set_value(candidate.value);
  }
  return response;
}

}  // namespace ludus
