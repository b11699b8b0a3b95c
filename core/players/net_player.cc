#include "core/players/net_player.h"

#include "core/players/net_search.h"
#include "core/search/mcts/runner.h"
#include "core/util/threads.h"

namespace ludus {

using namespace net_search;

Analysis NetPlayer::think(const MoveRequest& question, const SearchObserver& observer) {
  const Limits limits = limits_.with(question.limits, kUsualLimits);
  const TimeBudget budget(limits);
  SearchParameters options = options_for(visits_within(limits), evaluators_.size());
  options.prior_temperature = prior_temperature(limits, *question.state);
  options.narrow_root = [&](MoveList& moves) { observer.narrow(moves); };
  Mcts search(*question.state, options, 0);
  Stopwatch since_report;
  run_on_threads(search, evaluators_, visits_within(limits), [&] {
    if (!search.has_root()) return false;
    if (observer.progress && since_report.elapsed() > kReportInterval) {
      since_report.restart();
      observer.progress(with_lines(search));
    }
    return observer.is_cancelled() || budget.enough(search.is_unclear()) ||
           (question.move_only && search.is_settled(budget.allowance(1) / budget.elapsed() - 1));
  });
  return with_lines(search);
}

std::vector<Analysis> NetPlayer::decide(std::span<const MoveRequest> questions,
                                        const Cancelled& cancelled) {
  if (questions.empty()) return {};
  const Limits limits = limits_.with(questions.front().limits, kUsualLimits);
  // Time is for each move, so positions cannot share it; and a few cannot keep the threads busy.
  if (limits.timed() || questions.size() < evaluators_.size())
    return Player::decide(questions, cancelled);
  SearchParameters options = options_for(visits_within(limits), 1);
  options.memory /= questions.size();
  std::vector<Mcts> searches;
  searches.reserve(questions.size());
  for (const MoveRequest& question : questions) {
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
  for (Mcts& finished : searches) answers.push_back(finished.analysis());
  return answers;
}

// The first batch of each size is slow.
void NetPlayer::new_game() {
  Mcts search(*game_.start(""), options_for(INT32_MAX, evaluators_.size()), 0);
  run_on_threads(search, evaluators_, 48);
}

}  // namespace ludus
