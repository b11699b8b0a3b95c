#include "gateway/service/review_call.h"

#include "core/arena/review.h"
#include "core/util/error.h"

namespace ludus {
namespace {

constexpr Seconds kUsualTime{1};
constexpr int kTimesCloser = 6;

v1::Judgement describe(const Judgement& judgement) {
  v1::Judgement described;
  described.set_win_rate((1 + judgement.value) / 2);
  if (judgement.lead) described.set_lead(*judgement.lead);
  return described;
}

v1::MoveVerdict describe(const Reviewer::Finding& finding, const State& before) {
  constexpr std::array kSeverities = {"", "inaccuracy", "mistake", "blunder"};
  const MoveNote& note = finding.note;
  v1::MoveVerdict verdict;
  *verdict.mutable_before() = describe(finding.before);
  *verdict.mutable_after() = describe(note.after);
  verdict.set_cost(note.cost);
  if (note.points) verdict.set_points(*note.points);
  verdict.set_severity(kSeverities[static_cast<int>(note.severity)]);
  verdict.set_best(before.label_of(finding.best));
  verdict.set_accuracy(accuracy_of(note));
  return verdict;
}

}  // namespace

v1::ReviewResponse review_moves(const SearchRequest& request, std::uint32_t from) {
  const auto& [start, moves] = request.played.line;
  const int visits = request.player->review_visits;
  if (from >= moves.size()) throw InputError("the game has no move after the first {}", from);
  if (visits == 0) throw InputError("{} does not judge positions", request.player->info.name());

  const Stopwatch clock;
  const Cancelled is_late = [&] { return clock.elapsed() > *request.limits.time; };
  const auto search_with = [&](int count) -> Reviewer::Search {
    return [&, count](const State& state, const Line& line) {
      return request.pool->search_repeatably({&state, &line, {count}}, request.player, is_late);
    };
  };
  Reviewer reviewer(*request.played.game, {start, {moves.begin(), moves.begin() + from}},
                    search_with(visits), search_with(kTimesCloser * visits));
  v1::ReviewResponse response;
  for (const Move move : std::span(moves).subspan(from)) {
    const auto before = reviewer.state().clone();
    const Reviewer::Finding finding = reviewer.judge(move);
    // A search that was cut short counts only if there is nothing else to answer with.
    if (!is_late() || response.verdicts().empty())
      *response.add_verdicts() = describe(finding, *before);
    if (is_late() || clock.elapsed() > kUsualTime) break;
  }
  return response;
}

}  // namespace ludus
