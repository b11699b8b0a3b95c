#include <cmath>
#include <random>

#include "core/arena/search_targets.h"
#include "core/arena/self_player.h"
#include "core/game/territory.h"
#include "core/players/player_spec.h"
#include "core/search/mcts/runner.h"

namespace ludus {
namespace {

Move drawn_from_policy(const State& state, LeafEvaluator& evaluator, Rng& rng) {
  Mcts search(state, {}, rng());
  run_searches({&search, 1}, evaluator, 0);
  return search.analysis(/*temperature=*/1).move();
}

Move drawn_from_targets(const Analysis& analysis, double temperature, Rng& rng) {
  const float top = std::ranges::max(analysis.candidates, {}, &Analysis::Candidate::target).target;
  std::vector<double> weights;
  weights.reserve(analysis.candidates.size());
  for (const Analysis::Candidate& candidate : analysis.candidates)
    weights.push_back(std::pow(candidate.target / top, 1 / temperature));
  return analysis.candidates[std::discrete_distribution(weights.begin(), weights.end())(rng)].move;
}

class TeacherPlayer : public SelfPlayer {
 public:
  TeacherPlayer(SelfPlaySettings settings, std::unique_ptr<Player> player,
                std::unique_ptr<LeafEvaluator> student)
      : settings_(std::move(settings)), player_(std::move(player)), student_(std::move(student)) {}

  bool batches() const override { return player_->batches(); }
  void follow(const SharedModel& /*model*/, int /*visits*/) override {}

  void advance(ActiveGames games, Rng& rng, const Cancelled& cancelled) override {
    std::vector<ActiveGame*> due;
    std::vector<MoveRequest> requests;
    for (std::optional<ActiveGame>& game : games) {
      if (!game || game->is_over()) continue;
      due.push_back(&*game);
      requests.push_back({game->state.get(), &game->line});
    }
    if (std::ranges::all_of(due, &ActiveGame::is_new)) player_->new_game();
    try {
      const std::vector<Analysis> answers = player_->decide(requests, cancelled);
      if (cancelled && cancelled()) return;
      for (std::size_t i = 0; i < due.size(); ++i) make_move(*due[i], answers[i], rng);
    } catch (const Forfeit& forfeit) {
      // Only an engine resigns by itself, and it plays one game at a time.
      if (!forfeit.resigned) throw;
      due.front()->ruling = Outcome{other(due.front()->state->to_move()), "resignation"};
    }
  }

 protected:
  void hand_over_to(std::unique_ptr<Player> player) { player_ = std::move(player); }

 private:
  void make_move(ActiveGame& game, const Analysis& analysis, Rng& rng) {
    v1::SearchTargets& targets = *game.record.mutable_search();
    Move move = analysis.move();
    if (const std::optional<Move> other = deviation(*game.state, rng)) {
      if (*other != move) targets.add_deviations(targets.values_size());
      move = *other;
    } else if (has_policy(analysis) && settings_.temperature > 0 &&
               std::ssize(game.line.moves) < settings_.temperature_moves) {
      move = drawn_from_targets(analysis, settings_.temperature, rng);
    }
    game.play(move, &analysis);
    if (game.resignation.resigned())
      game.ruling = Outcome{game.resignation.leader(), "resignation"};
    const Territory* territory = territory_of(*game.state);
    const auto dead =
        game.state->outcome() && territory ? player_->dead_cells(game.line) : std::nullopt;
    if (dead && !dead->empty()) game.ruling = territory->count_without(*dead).outcome;
  }

  // Search meets the positions after bad moves, which a teacher's own games never show, so some
  // moves are deliberately not the teacher's.
  std::optional<Move> deviation(const State& state, Rng& rng) const {
    if (rng.unit() < settings_.teacher_slips) {
      MoveList moves;
      state.search_moves(moves);
      return rng.pick(moves);
    }
    if (!student_ || rng.unit() >= settings_.student_moves) return std::nullopt;
    return drawn_from_policy(state, *student_, rng);
  }

  SelfPlaySettings settings_;
  std::unique_ptr<Player> player_;
  std::unique_ptr<LeafEvaluator> student_;
};

// Alpha-beta with the run's own model is that model's teacher.
class AlphaBetaPlayer final : public TeacherPlayer {
 public:
  AlphaBetaPlayer(const SelfPlaySettings& settings, const SharedModel& model)
      : TeacherPlayer(settings, player_with(model, settings.visits), nullptr) {}
  void follow(const SharedModel& model, int visits) override {
    hand_over_to(player_with(model, visits));
  }

 private:
  static std::unique_ptr<Player> player_with(const SharedModel& model, int visits) {
    return player_of(model, {{"visits", std::to_string(visits)}})(0);
  }
};

}  // namespace

std::unique_ptr<SelfPlayer> teacher_player(const SelfPlaySettings& settings,
                                           std::unique_ptr<Player> teacher,
                                           std::unique_ptr<LeafEvaluator> student) {
  return std::make_unique<TeacherPlayer>(settings, std::move(teacher), std::move(student));
}

std::unique_ptr<SelfPlayer> self_player_of(const SharedModel& model,
                                           const SelfPlaySettings& settings,
                                           NetworkEvaluator& evaluator) {
  if (model->has_policy()) return tree_search_player(*model->game, settings, evaluator);
  return std::make_unique<AlphaBetaPlayer>(settings, model);
}

}  // namespace ludus
