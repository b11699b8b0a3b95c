#include "core/players/adviser.h"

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

Adviser adviser_of(std::shared_ptr<Player> player) {
  return [own = std::move(player)](const State& state, Evaluation& query) {
    follow(own->decide_one(state), query);
  };
}

}  // namespace ludus
