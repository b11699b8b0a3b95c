#include "gateway/service/search_request.h"

#include <cmath>
#include <random>

#include "core/game/territory.h"
#include "core/inference/cpu/cpu_backend.h"
#include "core/util/random.h"

namespace ludus {
namespace {

constexpr int kOwnershipPlayouts = 64;

using Candidates = google::protobuf::RepeatedPtrField<v1::CandidateMove>;

void describe(const std::vector<Analysis::Candidate>& candidates, const State& state,
              Candidates& out) {
  for (const Analysis::Candidate& candidate : candidates) {
    v1::CandidateMove& listed = *out.Add();
    listed.set_move(state.name_of(candidate.move));
    listed.set_label(state.label_of(candidate.move));
    listed.set_prior(candidate.prior);
    listed.set_visits(candidate.visits);
    listed.set_value(candidate.value);
    if (candidate.score) listed.set_score(*candidate.score);
    if (candidate.line.empty() && candidate.replies.empty()) continue;
    const std::vector<std::string> line = name_line(state, candidate, &State::label_of);
    listed.mutable_line()->Add(line.begin() + 1, line.end());
    const auto next = state.clone();
    next->play(candidate.move);
    describe(candidate.replies, *next, *listed.mutable_replies());
  }
}

Analysis think(const SearchRequest& search, const SearchObserver& observer) {
  const ServedPlayer& player = *search.player;
  const RequestPosition& played = search.played;
  if (player.model)
    return search.pool->search({played.state.get(), &played.line, search.limits}, search.player,
                               observer);
  return player.classical(fresh_seed())
      ->think({played.state.get(), &played.line, search.limits}, observer);
}

void put_first(Move move, Analysis& analysis) {
  auto& candidates = analysis.candidates;
  auto place = std::ranges::find(candidates, move, &Analysis::Candidate::move);
  if (place == candidates.end())
    place = candidates.insert(place, {.move = move, .value = analysis.value});
  std::rotate(candidates.begin(), place, place + 1);
}

Move draw_move(const Analysis& analysis, double temperature) {
  const Analysis::Candidate& best = analysis.candidates.front();
  std::vector<double> weights;
  weights.reserve(analysis.candidates.size());
  for (const Analysis::Candidate& candidate : analysis.candidates) {
    const double share =
        best.visits > 0 ? 1.0 * candidate.visits / best.visits : candidate.prior / best.prior;
    weights.push_back(std::pow(std::min(share, 1.0), 1 / temperature));
  }
  Rng rng(fresh_seed());
  return analysis.candidates[std::discrete_distribution(weights.begin(), weights.end())(rng)].move;
}

std::vector<float> ownership_in(const State& state, const SharedModel& model) {
  const Territory* territory = territory_of(state);
  if (!territory) return {};
  std::vector<float> owners = model ? predict_ownership(model, state) : std::vector<float>();
  return owners.empty() ? territory->likely_owners(kOwnershipPlayouts, 0) : owners;
}

}  // namespace

v1::ChooseMoveResponse SearchRequest::choose_move(const Cancelled& cancelled) const {
  const State& state = *played.state;
  Analysis analysis = think(*this, {cancelled});
  if (player->model && temperature > 0 && !analysis.proven)
    put_first(draw_move(analysis, temperature), analysis);
  const Territory* territory = territory_of(state);
  if (const auto pass = territory ? territory->closing_pass(analysis.value) : std::nullopt)
    put_first(*pass, analysis);

  v1::ChooseMoveResponse response;
  response.set_move(state.name_of(analysis.move()));
  response.set_value(analysis.value);
  response.set_nodes(static_cast<double>(analysis.nodes));
  describe(analysis.candidates, state, *response.mutable_candidates());
  if (player->model) *response.mutable_model() = player->model_info;
  return response;
}

void SearchRequest::analyze(const Cancelled& cancelled, const Report& report) const {
  const Stopwatch clock;
  v1::AnalyzeResponse response;
  const std::vector<float> owners = ownership_in(*played.state, player->model);
  response.mutable_ownership()->Add(owners.begin(), owners.end());
  if (player->model) *response.mutable_model() = player->model_info;
  const auto tell = [&](const Analysis& analysis) {
    response.clear_candidates();
    describe(analysis.candidates, *played.state, *response.mutable_candidates());
    response.set_value(analysis.value);
    response.set_win_rate((1 + analysis.value) / 2);
    response.set_nodes(static_cast<double>(analysis.nodes));
    response.set_depth(analysis.depth);
    response.set_seconds(clock.elapsed().count());
    response.set_proven(analysis.proven);
    report(response);
  };
  const auto now_and_then = [&](const Analysis& analysis) {
    if (player->model || clock.elapsed() - Seconds(response.seconds()) > kProgressInterval)
      tell(analysis);
  };
  const Analysis last = think(*this, {cancelled, now_and_then, lines});
  response.set_last(true);
  tell(last);
}

}  // namespace ludus
