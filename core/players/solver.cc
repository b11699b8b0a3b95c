#include "core/players/solver.h"

#include <algorithm>

namespace ludus {
namespace {

constexpr int kBeyondAnyScore = 100;
constexpr std::size_t kTableBytes = 96 << 20;

Analysis::Candidate scored(Move move, int score) {
  return {.move = move, .value = std::clamp<float>(score, -1, 1), .score = score};
}

class SolverPlayer final : public Player {
 public:
  SolverPlayer(std::unique_ptr<Solver> solver, const Game& game, Limits limits)
      : solver_(std::move(solver)), game_(game), limits_(limits) {}

  Analysis think(const MoveRequest& question, const SearchObserver& observer) override {
    Limits limits = limits_.with(question.limits, {});
    if (limits.time) *limits.time *= 0.75;
    const TimeBudget budget(limits);
    solver_->watch([&] {
      return observer.is_cancelled() || budget.enough(false) ||
             std::cmp_greater(solver_->nodes(), limits.visits.value_or(INT64_MAX));
    });
    try {
      Analysis analysis{observer.lines > 1 || !observer.only.empty()
                            ? every_move(*question.state, observer)
                            : best_move(*question.state)};
      analysis.value = analysis.candidates[0].value;
      analysis.nodes = solver_->nodes();
      analysis.proven = analysis.exact = true;
      return analysis;
    } catch (const Solver::Interrupted&) {
      if (!fallback_) fallback_ = parse_player("alphabeta,hash=8", game_)(0);
      // A limit on nodes alone gives the same answer each time.
      const Limits rest = limits.visits && !limits.timed() ? Limits{*limits.visits / 3}
                                                           : Limits{.time = budget.elapsed() / 3};
      return fallback_->think({question.state, question.line, rest}, observer);
    }
  }

 private:
  std::vector<Analysis::Candidate> best_move(const State& state) {
    const int score = solver_->solve(state);
    const MoveList moves = solver_->ordered_moves(state);
    const auto best = std::find_if(moves.begin(), moves.end() - 1, [&](Move move) {
      return solver_->solve_move(state, move, score - 1, score) >= score;
    });
    return {scored(*best, score)};
  }

  std::vector<Analysis::Candidate> every_move(const State& state, const SearchObserver& observer) {
    MoveList moves = solver_->ordered_moves(state);
    observer.narrow(moves);
    std::vector<Analysis::Candidate> candidates;
    for (const Move move : moves)
      candidates.push_back(
          scored(move, solver_->solve_move(state, move, -kBeyondAnyScore, kBeyondAnyScore)));
    std::ranges::stable_sort(candidates, std::greater(), &Analysis::Candidate::score);
    return candidates;
  }

  std::unique_ptr<Solver> solver_;
  const Game& game_;
  Limits limits_;
  std::unique_ptr<Player> fallback_;
};

}  // namespace

PlayerFactory solver_factory(PlayerSpec& spec, const Game& game) {
  spec.expect_no_argument();
  return [&game, limits = spec.take_limits()](std::uint64_t /*seed*/) {
    auto solver = dynamic_cast<const HasSolver&>(game).make_solver(kTableBytes);
    return std::make_unique<SolverPlayer>(std::move(solver), game, limits);
  };
}

}  // namespace ludus
