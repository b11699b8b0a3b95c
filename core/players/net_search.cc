#include "core/players/net_search.h"

#include <algorithm>
#include <cmath>

namespace ludus::net_search {
namespace {

double likely_visits(const Limits& limits) {
  constexpr double kVisitsPerSecond = 5000;  // Of a small network, on one core.
  if (limits.visits || !limits.timed()) return limits.visits.value_or(*kUsualLimits.visits);
  return kVisitsPerSecond * std::min(TimeBudget(limits).allowance(0.5).count(), 1e6);
}

}  // namespace

int visits_within(const Limits& limits) {
  const std::int64_t for_depth =
      limits.depth ? std::int64_t{16} << std::min(*limits.depth, 26) : INT32_MAX;
  return static_cast<int>(std::min(limits.visits.value_or(INT32_MAX), for_depth));
}

SearchParameters options_for(int visits, std::size_t threads) {
  const int workers = static_cast<int>(threads);
  return {.leaves_at_once = std::clamp(visits / 100 / workers, 1, 16), .workers = workers};
}

float prior_temperature(const Limits& limits, const State& state) {
  constexpr float kAmpleVisitsPerMove = 100;
  MoveList moves;
  state.search_moves(moves);
  const double visits_per_move = likely_visits(limits) / moves.size();
  return std::lerp(1.0, 1.6, std::min(1.0, visits_per_move / kAmpleVisitsPerMove));
}

Analysis with_lines(Mcts& search) {
  Analysis analysis = search.analysis();
  for (Analysis::Candidate& candidate : analysis.candidates)
    candidate.line = search.line_after(candidate.move);
  analysis.depth = static_cast<int>(analysis.candidates.front().line.size()) + 1;
  return analysis;
}

}  // namespace ludus::net_search
