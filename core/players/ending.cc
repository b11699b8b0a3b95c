#include "core/players/ending.h"

#include <algorithm>
#include <cmath>
#include <ranges>

namespace ludus {
namespace {

constexpr int kPlayoutsToCount = 300;
constexpr int kPlayoutsToShow = 64;

std::unique_ptr<State> after_pass(const State& state) {
  auto next = state.clone();
  next->play(state.parse_move("pass"));
  return next;
}

// To answer a pass, a few doubtful points are tolerated, and as many neutral ones as a finished
// game may have. To pass first, every point must have a sure owner, or lie in a seki.
bool is_settled(const Territory& territory, const std::vector<float>& likely, const Count& count,
                bool answers_pass) {
  std::size_t doubtful = 0;
  for (std::size_t cell = 0; cell < likely.size(); ++cell)
    doubtful += std::abs(likely[cell] - count.owners[cell]) > (answers_pass ? 0.6F : 0.25F);
  const auto neutral = static_cast<std::size_t>(std::ranges::count(count.owners, 0));
  const std::size_t in_seki = territory.seki_cells(count.dead).size() / 2;
  if (!answers_pass) return doubtful == 0 && neutral <= in_seki;
  return doubtful <= 2 + likely.size() / 40 && neutral <= in_seki + likely.size() / 6;
}

// `next` is the position after the pass, and `likely` its owners.
bool should_pass(const State& next, const std::vector<float>& likely, const Analysis& analysis) {
  constexpr float kPointsWorthPlayingFor = 1.5F;
  const Territory& territory = *territory_of(next);
  const std::optional<Outcome> ending = next.outcome();
  const Count count = territory.count(likely, {});
  if (!is_settled(territory, likely, count, ending.has_value())) return false;
  // Under some rules the stones on the board count as they stand.
  const Outcome result = ending && !ending->awaits_agreement ? *ending : count.outcome;
  const Side mover = other(next.to_move());
  if (analysis.lead() &&
      *analysis.lead() > sign_of(mover) * *result.margin + kPointsWorthPlayingFor &&
      result.winner != mover)
    return false;
  return result.winner == mover || analysis.value < 0 || (!result.winner && analysis.value < 0.5F);
}

// Whether a third of the board is covered. Early in a handicap game the value is as low as at the
// end of a lost one.
bool is_well_on(const State& state) {
  const int cells = number_of(state.parse_move("pass"));
  int stones = 0;
  for (int cell = 0; cell < cells; ++cell) stones += state.piece_at(cell).has_value();
  return stones >= cells / 3;
}

// A cheap test that spares most moves the careful one.
bool looks_finished(const std::vector<float>& likely) {
  constexpr float kMostOpenShare = 0.12F;
  return open_points(likely) < kMostOpenShare * likely.size();
}

bool should_resign(const std::vector<float>& likely, const Analysis& analysis) {
  constexpr float kSmallestDeficit = 3;
  constexpr float kShareThatCanTurn = 0.25F;
  const float deficit = -analysis.lead().value_or(-INFINITY);
  return deficit > kSmallestDeficit + kShareThatCanTurn * open_points(likely);
}

bool has_only_pointless_moves(const State& state) {
  MoveList moves;
  state.search_moves(moves);
  return std::ranges::count(moves, state.parse_move("pass")) > 0;
}

// A seki is so rare in training that a small network can call it dead. Stones that hardly any
// playout captures are alive, and so are those in the shape of a seki that most playouts spare.
void spare_survivors(const State& state, std::vector<float>& likely) {
  constexpr float kSureOwnership = 0.9F;
  constexpr float kSureInSeki = 0.5F;
  const Territory& territory = *territory_of(state);
  const std::vector<int> dead = territory.dead_cells(likely);
  if (dead.empty()) return;
  const std::vector<float> played = territory.likely_owners(kPlayoutsToShow, 0);
  const std::vector<int> seki = territory.seki_cells(territory.dead_cells(played));
  for (const int cell : dead) {
    const float sure = std::ranges::count(seki, cell) > 0 ? kSureInSeki : kSureOwnership;
    if (played[cell] * likely[cell] < 0 && std::abs(played[cell]) > sure)
      likely[cell] = played[cell];
  }
}

}  // namespace

float open_points(const std::vector<float>& likely) {
  float open = 0;
  for (const float owner : likely) open += 1 - std::abs(owner);
  return open;
}

std::vector<float> final_owners(const State& state, const OwnershipPredictor* predictor) {
  if (!predictor) return territory_of(state)->likely_owners(kPlayoutsToCount, 0);
  std::vector<float> likely = predictor->predict_final(state);
  spare_survivors(state, likely);
  return likely;
}

void end_as_people_do(const State& state, const OwnershipPredictor* predictor, float resign_value,
                      const SearchObserver& observer, Analysis& analysis) {
  constexpr std::uint64_t kVisitsToResignOn = 16;
  if (!territory_of(state) || !analysis.has_value) return;
  const Move pass = state.parse_move("pass");
  const auto next = after_pass(state);
  if (!observer.allows(pass)) return;
  // Playouts are too slow to run at every move, and too rough to pass first on.
  const std::vector<float> rough =
      predictor && is_well_on(state) ? predictor->predict(state) : std::vector<float>();
  if ((next->outcome() || looks_finished(rough)) &&
      should_pass(*next, final_owners(*next, predictor), analysis)) {
    analysis.put_first(pass);
  } else if (analysis.value < -resign_value && analysis.nodes >= kVisitsToResignOn &&
             !rough.empty()) {
    analysis.resigns = should_resign(rough, analysis);
  }
}

bool is_played_out(const State& state) {
  return has_only_pointless_moves(state) && has_only_pointless_moves(*after_pass(state));
}

SearchedOwnership searched_ownership(const State& state, const Analysis& analysis,
                                     const OwnershipPredictor* predictor) {
  constexpr int kMostMoves = 6;
  constexpr std::uint32_t kFewestVisits = 4;
  const Territory* territory = territory_of(state);
  if (!territory) return {};
  if (!predictor) return {territory->likely_owners(kPlayoutsToShow, 0), {}};
  SearchedOwnership found{predictor->predict(state), {}};
  float visits = 1;
  for (const Analysis::Candidate& candidate : analysis.candidates | std::views::take(kMostMoves)) {
    if (candidate.visits < kFewestVisits) continue;
    // The far end of a line rests on a single visit.
    const auto end = state.clone();
    end->play(candidate.move);
    for (const Move move : candidate.line | std::views::take(candidate.line.size() / 2))
      end->play(move);
    const std::vector<float>& owners = found.after[candidate.move] = predictor->predict(*end);
    visits += candidate.visits;
    for (std::size_t cell = 0; cell < owners.size(); ++cell)
      found.position[cell] += (owners[cell] - found.position[cell]) * candidate.visits / visits;
  }
  return found;
}

}  // namespace ludus
