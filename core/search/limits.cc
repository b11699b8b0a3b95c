#include "core/search/limits.h"

#include <algorithm>

namespace ludus {
namespace {

// This much of the clock is never used, to cover the delay between a move and the clock's stop.
constexpr Seconds kReserve{0.06};
constexpr int kExpectedMoves = 20;

template <typename Limit>
std::optional<Limit> tighter(std::optional<Limit> a, std::optional<Limit> b) {
  if (a && b) return std::min(*a, *b);
  return a ? a : b;
}

}  // namespace

Limits Limits::with(const Limits& more, const Limits& fallback) const {
  const Limits both{tighter(visits, more.visits), tighter(depth, more.depth),
                    tighter(time, more.time), more.clock ? more.clock : clock};
  return both.visits || both.depth || both.timed() ? both : fallback;
}

TimeBudget::TimeBudget(const Limits& limits) {
  if (limits.time) most_ = *limits.time;
  if (!limits.clock) return;
  const auto [left, increment, moves_to_go, opponents_left] = *limits.clock;
  const Seconds usable = std::max(left - kReserve, left / 10);
  usual_ = usable / (moves_to_go > 0 ? std::min(moves_to_go, kExpectedMoves) : kExpectedMoves) +
           0.7 * increment;
  most_ = std::min({most_, 4 * *usual_, usable * (moves_to_go == 1 ? 0.9 : 0.4)});
}

Seconds TimeBudget::allowance(double doubt) const {
  return usual_ ? std::min(most_, *usual_ * (0.45 + 1.35 * doubt)) : most_;
}

}  // namespace ludus
