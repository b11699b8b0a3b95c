#include "gateway/service/training_view.h"

#include <ranges>

#include "gateway/service/record_calls.h"
#include "gateway/service/status.h"

namespace ludus {
namespace {

constexpr std::size_t kMostPromotions = 256;
constexpr std::size_t kRecentVerdicts = 20;

}  // namespace

v1::GetTrainingResponse TrainingView::get() {
  const std::scoped_lock lock(mutex_);
  if (known_ && age_.elapsed() < Seconds(1)) return *known_;
  try {
    known_ = fetch();
  } catch (const RedisUnavailable&) {
    if (!known_) throw StatusError(StatusCode::kUnavailable, "the run's registry does not answer");
  }
  age_.restart();
  return *known_;
}

v1::GetTrainingResponse TrainingView::fetch() {
  v1::GetTrainingResponse response;
  if (const auto status = registry_.status()) *response.mutable_status() = *status;
  const v1::RunView view = registry_.view().value_or(v1::RunView());
  *response.mutable_history() = view.history();
  if (view.has_recent_game()) {
    check_record(game_, view.recent_game());
    *response.mutable_recent_game() = describe_record(view.recent_game(), game_);
  }
  std::vector<v1::Verdict> verdicts = registry_.verdicts(0);
  for (const v1::Verdict& verdict :
       verdicts | std::views::reverse | std::views::take(kRecentVerdicts))
    *response.add_verdicts() = verdict;
  std::erase_if(verdicts, [](const v1::Verdict& verdict) {
    return verdict.decision() != v1::DECISION_PROMOTED || verdict.by_hand();
  });
  for (const v1::Verdict& verdict : thinned(verdicts, kMostPromotions))
    *response.add_promotions() = verdict;
  return response;
}

}  // namespace ludus
