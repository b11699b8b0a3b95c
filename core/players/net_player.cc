#include "core/players/net_player.h"

#include <algorithm>
#include <cmath>

#include "core/search/runner.h"
#include "core/util/threads.h"

namespace ludus {
namespace {

constexpr Limits kUsualLimits{.visits = 800};

// A tree search has no depth, so one that is asked for stands for a number of visits.
int visits_within(const Limits& limits) {
  const std::int64_t for_depth =
      limits.depth ? std::int64_t{16} << std::min(*limits.depth, 26) : INT32_MAX;
  return static_cast<int>(std::min(limits.visits.value_or(INT32_MAX), for_depth));
}

// Leaves in flight blur a search, so they stay a small part of it. Their number must not depend on
// other positions, or the answer would.
SearchOptions options_for(int visits, std::size_t threads) {
  const int lanes = static_cast<int>(threads);
  return {.leaves_at_once = std::clamp(visits / 100 / lanes, 1, 16), .lanes = lanes};
}

// Self-play makes a policy too sure of itself. A search that has many visits for each move can
// afford to doubt it. One without a limit of visits counts as the usual.
float prior_temperature(const Limits& limits, const State& state) {
  constexpr float kAmpleVisitsPerMove = 100;
  MoveList moves;
  state.search_moves(moves);
  const float visits_per_move = 1.0F * limits.visits.value_or(*kUsualLimits.visits) / moves.size();
  return std::lerp(1.0F, 1.6F, std::min(1.0F, visits_per_move / kAmpleVisitsPerMove));
}

Analysis with_lines(Search& search) {
  Analysis analysis = search.analysis();
  for (Analysis::Candidate& candidate : analysis.candidates)
    candidate.line = search.line_after(candidate.move);
  analysis.depth = static_cast<int>(analysis.candidates.front().line.size()) + 1;
  return analysis;
}

}  // namespace

Analysis NetPlayer::think(const Question& question, const Watcher& watcher) {
  const Limits limits = limits_.with(question.limits, kUsualLimits);
  const TimeBudget budget(limits);
  SearchOptions options = options_for(visits_within(limits), evaluators_.size());
  options.prior_temperature = prior_temperature(limits, *question.state);
  options.narrow_root = [&](MoveList& moves) { watcher.narrow(moves); };
  Search search(*question.state, options, 0);
  Stopwatch since_report;
  run_lanes(search, evaluators_, visits_within(limits), [&] {
    if (!search.has_root()) return false;
    if (watcher.progress && since_report.elapsed() > kReportInterval) {
      since_report.restart();
      watcher.progress(with_lines(search));
    }
    return watcher.gave_up() || budget.enough(search.is_unclear());
  });
  return with_lines(search);
}

std::vector<Analysis> NetPlayer::decide(std::span<const Question> questions,
                                        const Cancelled& cancelled) {
  if (questions.empty()) return {};
  const Limits limits = limits_.with(questions.front().limits, kUsualLimits);
  // Time is for each move, so positions cannot share it; and a few cannot keep the threads busy.
  if (limits.timed() || questions.size() < evaluators_.size())
    return Player::decide(questions, cancelled);
  SearchOptions options = options_for(visits_within(limits), 1);
  options.memory /= questions.size();
  std::vector<Search> searches;
  searches.reserve(questions.size());
  for (const Question& question : questions) {
    options.prior_temperature = prior_temperature(limits, *question.state);
    searches.emplace_back(*question.state, options, 0);
  }
  in_parallel(static_cast<int>(evaluators_.size()), [&](int thread) {
    const auto start_of = [&](int each) {
      return searches.begin() + each * searches.size() / evaluators_.size();
    };
    run_searches({start_of(thread), start_of(thread + 1)}, *evaluators_[thread],
                 visits_within(limits), cancelled);
  });
  std::vector<Analysis> answers;
  answers.reserve(questions.size());
  for (Search& finished : searches) answers.push_back(finished.analysis());
  return answers;
}

// The first batch of each size is slow.
void NetPlayer::new_game() {
  Search search(*game_.start(""), options_for(INT32_MAX, evaluators_.size()), 0);
  run_lanes(search, evaluators_, 48);
}

}  // namespace ludus
