#include "core/arena/endgames.h"
#include "core/arena/search_targets.h"
#include "core/arena/self_player.h"
#include "core/search/mcts/mcts.h"
#include "core/util/assert.h"

namespace ludus {
namespace {

// A resigned game is still played out, with this few visits a move, because its territory is worth
// learning.
constexpr int kVisitsAfterResigning = 2;

SearchParameters search_options(const SelfPlaySettings& settings) {
  SearchParameters options{.exploration = static_cast<float>(settings.exploration),
                           .score_weight = static_cast<float>(settings.score_weight),
                           .score_scale = static_cast<float>(settings.score_scale),
                           .dirichlet_alpha = static_cast<float>(settings.dirichlet_alpha),
                           .dirichlet_share = static_cast<float>(settings.dirichlet_share)};
  if (settings.root == RootSearch::kGumbel)
    options.gumbel = {settings.gumbel_moves, static_cast<float>(settings.gumbel_scale)};
  return options;
}

class TreeSearchPlayer final : public SelfPlayer {
 public:
  TreeSearchPlayer(const Game& game, SelfPlaySettings settings, LeafEvaluators evaluators)
      : settings_(std::move(settings)),
        evaluators_(std::move(evaluators)),
        searches_(settings_.games_at_once) {
    const auto* solvable = dynamic_cast<const HasSolver*>(&game);
    if (solvable && settings_.solver_nodes > 0) endgames_.emplace(*solvable);
  }

  void advance(ActiveGames games, Rng& rng, const Cancelled& /*cancelled*/) override {
    LUDUS_ASSERT(games.size() <= searches_.size());
    for (std::size_t first = 0; first < evaluators_.size(); ++first) {
      LeafEvaluator& evaluator = *evaluators_[first];
      evaluator.collect();
      for (std::size_t place = first; place < games.size(); place += evaluators_.size()) {
        if (games[place]) search_on(*games[place], searches_[place], evaluator, rng);
      }
      evaluator.start();
    }
  }

  void follow(const SharedModel& /*model*/, int visits) override { settings_.visits = visits; }

  EvaluationStats take_stats() override {
    EvaluationStats sum;
    for (const auto& evaluator : evaluators_) sum += evaluator->take_stats();
    return sum;
  }

 private:
  // Goes on until the search needs the evaluator, or the game is over.
  void search_on(ActiveGame& game, std::optional<Mcts>& search, LeafEvaluator& evaluator,
                 Rng& rng) {
    if (!search)
      search.emplace(*game.state, search_options(settings_), rng()).start(settings_.visits);
    LUDUS_ASSERT(search->state().hash() == game.state->hash());
    while (!game.is_over() && search->advance(evaluator)) {
      const bool exploring = game.record.moves_size() < settings_.temperature_moves;
      play(game, *search,
           search->analysis(exploring ? static_cast<float>(settings_.temperature) : 0));
      while (const std::optional<Analysis> solution = solve(game, rng))
        play(game, *search, *solution);
      search->start(game.resignation.resigned() ? kVisitsAfterResigning : settings_.visits);
    }
    if (game.is_over()) search.reset();
  }

  std::optional<Analysis> solve(const ActiveGame& game, Rng& rng) {
    if (!endgames_ || game.is_over()) return std::nullopt;
    const auto nodes = static_cast<std::uint64_t>(settings_.solver_nodes) * settings_.visits;
    return endgames_->solve(*game.state, game.record.moves_size(), nodes, rng);
  }

  static void play(ActiveGame& game, Mcts& search, const Analysis& analysis) {
    const bool counts = !game.resignation.resigned();
    if (counts) game.record.mutable_search()->add_surprises(surprise_of(analysis));
    game.play(analysis.move(), counts ? &analysis : nullptr);
    search.play(analysis.move());
  }

  SelfPlaySettings settings_;
  LeafEvaluators evaluators_;
  std::vector<std::optional<Mcts>> searches_;  // In the places of their games.
  std::optional<Endgames> endgames_;
};

}  // namespace

std::unique_ptr<SelfPlayer> tree_search_player(const Game& game, const SelfPlaySettings& settings,
                                               LeafEvaluators evaluators) {
  return std::make_unique<TreeSearchPlayer>(game, settings, std::move(evaluators));
}

}  // namespace ludus
