#include "core/players/net_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/territory.h"

namespace ludus::net_search {
namespace {

double likely_visits(const Limits& limits) {
  constexpr double kVisitsPerSecond = 5000;  // Of a small network, on one core.
  if (limits.visits || !limits.timed()) return limits.visits.value_or(*kUsualLimits.visits);
  return kVisitsPerSecond * std::min(TimeBudget(limits).allowance(0.5).count(), 1e6);
}

}  // namespace

SearchParameters usual_parameters(const Model& model) {
  // A large network gains nothing from a batch, and a batch of it would overrun a short clock.
  constexpr double kOperationsWorthBatching = 2e8;
  SearchParameters parameters = kUsualParameters;
  parameters.score_scale = model.game->traits().grid.rows;
  if (model.graph.operations() > kOperationsWorthBatching) parameters.leaves_at_once = 1;
  parameters.score_weight = 0.25F;
  if (const std::optional<SearchDefaults>& own = model.properties.search) {
    parameters.exploration = static_cast<float>(own->exploration);
    parameters.fpu_reduction = static_cast<float>(own->fpu_reduction);
    parameters.policy_temperature = static_cast<float>(own->policy_temperature);
    parameters.every_legal_move = own->every_legal_move;
  }
  return parameters;
}

int visits_within(const Limits& limits) {
  const std::int64_t for_depth =
      limits.depth ? std::int64_t{16} << std::min(*limits.depth, 26) : INT32_MAX;
  return static_cast<int>(std::min(limits.visits.value_or(INT32_MAX), for_depth));
}

SearchParameters parameters_for(SearchParameters wanted, const Limits& limits, const State& state) {
  // Leaves in flight blur a search, so they stay a small part of it. Their number must not depend
  // on the other positions in a batch, or the answer would.
  if (wanted.leaves_at_once == 0)
    wanted.leaves_at_once = std::clamp(visits_within(limits) / 100 / wanted.workers, 1, 16);
  // The bare network gets no help from the tactics by which a game narrows a search's moves. In Go
  // that narrowing only decides when a game ends.
  if (limits.visits == 0 && !territory_of(state)) wanted.every_legal_move = true;
  // Self-play makes a policy too sure of itself. A search that has many visits for each move can
  // afford to doubt it.
  if (wanted.policy_temperature == 0) {
    constexpr float kAmpleVisitsPerMove = 100;
    MoveList moves;
    state.search_moves(moves);
    const double visits_per_move = likely_visits(limits) / moves.size();
    wanted.policy_temperature = static_cast<float>(
        std::lerp(1.0, 1.6, std::min(1.0, visits_per_move / kAmpleVisitsPerMove)));
  }
  return wanted;
}

Mcts continue_search(std::optional<KeptSearch>& kept, const MoveRequest& request,
                     const SearchParameters& parameters, std::uint64_t seed) {
  std::optional<KeptSearch> earlier = std::exchange(kept, std::nullopt);
  const auto moves =
      earlier && request.line ? request.line->moves_since(earlier->line) : std::nullopt;
  if (!moves) return {*request.state, parameters, seed};
  earlier->search.move_root(*moves, parameters);
  LUDUS_ASSERT(earlier->search.state().hash() == request.state->hash());
  return std::move(earlier->search);
}

Analysis with_lines(Mcts& search) {
  Analysis analysis = search.analysis();
  for (Analysis::Candidate& candidate : analysis.candidates) search.add_line(candidate);
  analysis.depth = static_cast<int>(analysis.candidates.front().line.size()) + 1;
  return analysis;
}

}  // namespace ludus::net_search
