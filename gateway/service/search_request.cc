#include "gateway/service/search_request.h"

#include "core/game/territory.h"
#include "core/inference/cpu/cpu_network.h"
#include "core/players/ending.h"
#include "core/util/random.h"

namespace ludus {
namespace {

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
    if (candidate.lead) listed.set_lead(*candidate.lead);
    if (candidate.line.empty() && candidate.replies.empty()) continue;
    const std::vector<std::string> line = name_line(state, candidate, &State::label_of);
    listed.mutable_line()->Add(line.begin() + 1, line.end());
    const auto next = state.clone();
    next->play(candidate.move);
    describe(candidate.replies, *next, *listed.mutable_replies());
  }
}

Analysis think(const SearchRequest& search, const SearchObserver& observer) {
  const RequestPosition& played = search.played;
  return search.pool->search({played.state.get(), &played.line, search.limits}, search.player,
                             observer);
}

}  // namespace

v1::ChooseMoveResponse SearchRequest::choose_move(const Cancelled& cancelled) const {
  const State& state = *played.state;
  Analysis analysis =
      think(*this, {.cancelled = cancelled, .lines = lines_to_draw_from(temperature)});
  Rng rng(fresh_seed());
  draw_move(temperature, rng, analysis);
  // It passes by the same count that GetState will make.
  end_as_people_do(state, played.ownership.get(), player->ownership ? kUsualResignValue : 1, {},
                   analysis);
  v1::ChooseMoveResponse response;
  response.set_resigns(analysis.resigns);
  response.set_move(state.name_of(analysis.move()));
  response.set_value(analysis.value);
  response.set_nodes(static_cast<double>(analysis.nodes));
  describe(analysis.candidates, state, *response.mutable_candidates());
  if (player->is_trained()) *response.mutable_model() = player->model_info;
  return response;
}

void SearchRequest::analyze(const Cancelled& cancelled, const Report& report) const {
  const Stopwatch clock;
  v1::AnalyzeResponse response;
  if (player->is_trained()) *response.mutable_model() = player->model_info;
  const auto tell = [&](const Analysis& analysis) {
    if (response.ownership().empty() || (response.last() && player->ownership)) {
      const std::vector<float> owners =
          searched_ownership(*played.state, analysis, player->ownership.get()).position;
      response.mutable_ownership()->Assign(owners.begin(), owners.end());
    }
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
