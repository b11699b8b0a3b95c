#include "core/players/advised_evaluator.h"

#include <algorithm>
#include <cmath>

namespace ludus {
namespace {

constexpr float kAdvisersShare = 0.5F;  // The adviser's weight in the blended value.
// The advised move's logit is raised to within this of the highest. Raising it to the highest was
// measured to be weaker.
constexpr float kFurthestBehind = 0.5F;

void follow(const Analysis& advice, Evaluation& query) {
  query.value = std::lerp(query.value, advice.value, kAdvisersShare);
  const auto place = std::ranges::find(query.moves, advice.move());
  if (place == query.moves.end()) return;
  float& logit = query.logits[place - query.moves.begin()];
  logit = std::max(logit, std::ranges::max(query.logits) - kFurthestBehind);
}

}  // namespace

// The advice waits for the flush, as a search's threads submit one at a time but flush together.
bool AdvisedEvaluator::submit(const State& state, Evaluation& query) {
  inner_->submit(state, query);
  waiting_.push_back({&query, state.clone()});
  return false;
}

void AdvisedEvaluator::flush() {
  inner_->flush();
  for (const auto& [query, state] : waiting_) follow(adviser_->decide_one(*state), *query);
  waiting_.clear();
}

}  // namespace ludus
