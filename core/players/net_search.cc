#include "core/players/net_search.h"

#include <algorithm>
#include <cmath>

namespace ludus::net_search {

int visits_within(const Limits& limits) {
  const std::int64_t for_depth =
      limits.depth ? std::int64_t{16} << std::min(*limits.depth, 26) : INT32_MAX;
  return static_cast<int>(std::min(limits.visits.value_or(INT32_MAX), for_depth));
}

SearchOptions options_for(int visits, std::size_t threads) {
  const int lanes = static_cast<int>(threads);
  return {.leaves_at_once = std::clamp(visits / 100 / lanes, 1, 16), .lanes = lanes};
}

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

}  // namespace ludus::net_search
