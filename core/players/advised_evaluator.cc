#include "core/players/advised_evaluator.h"

#include <algorithm>
#include <cmath>

namespace ludus {
namespace {

constexpr float kAdvisersShare = 0.5F;  // Of the value.
// The advised move's logit is raised to within this of the highest. Putting it first is worse.
constexpr float kFurthestBehind = 0.5F;

}  // namespace

void AdvisedEvaluator::Advice::apply() const {
  query->value = std::lerp(query->value, value, kAdvisersShare);
  const auto place = std::ranges::find(query->moves, move);
  if (place == query->moves.end()) return;
  float& logit = query->logits[place - query->moves.begin()];
  logit = std::max(logit, std::ranges::max(query->logits) - kFurthestBehind);
}

bool AdvisedEvaluator::submit(const State& state, Query& query) {
  const Analysis view = adviser_->decide_one(state);
  const Advice advice{&query, view.value, view.move()};
  const bool answered = inner_->submit(state, query);
  if (answered) {
    advice.apply();
  } else {
    waiting_.push_back(advice);
  }
  return answered;
}

void AdvisedEvaluator::flush() {
  inner_->flush();
  for (const Advice& advice : waiting_) advice.apply();
  waiting_.clear();
}

}  // namespace ludus
