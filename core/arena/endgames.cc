#include "core/arena/endgames.h"

#include <algorithm>

namespace ludus {
namespace {

constexpr std::size_t kTableBytes = 6 << 20;
// How far one attempt moves the first ply that is tried.
constexpr double kPlyStep = 0.25;

}  // namespace

Endgames::Endgames(const HasSolver& game) : solver_(game.make_solver(kTableBytes)) {}

std::optional<Analysis> Endgames::solve(const State& state, int ply, std::uint64_t nodes,
                                        Rng& rng) {
  if (ply < first_ply_) return std::nullopt;
  solver_->watch([this, nodes] { return solver_->nodes() > nodes; });
  try {
    Analysis analysis = best_moves(state, rng);
    if (ply < first_ply_ + 1) first_ply_ -= kPlyStep;
    return analysis;
  } catch (const Solver::Interrupted&) {
    first_ply_ += kPlyStep;
    return std::nullopt;
  }
}

Analysis Endgames::best_moves(const State& state, Rng& rng) {
  const int score = solver_->solve(state);
  MoveList best = solver_->ordered_moves(state);
  std::erase_if(
      best, [&](Move move) { return solver_->solve_move(state, move, score - 1, score) < score; });
  std::swap(best.front(), best[rng.below(best.size())]);
  Analysis analysis;
  analysis.value = std::clamp<float>(score, -1, 1);
  const float share = 1.0F / best.size();
  for (const Move move : best)
    analysis.candidates.push_back({.move = move, .prior = share, .target = share});
  return analysis;
}

}  // namespace ludus
