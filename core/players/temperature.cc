#include "core/players/temperature.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/players/player_wrapper.h"
#include "core/search/alphabeta/scores.h"

namespace ludus {
namespace {

constexpr std::size_t kOpeningPlies = 6;

// Nothing is more likely than the best move.
double share_of(const Analysis::Candidate& candidate, const Analysis::Candidate& best) {
  if (best.visits > 0) return std::min(1.0, 1.0 * candidate.visits / best.visits);
  if (!best.score) return best.prior > 0 ? std::min(1.0F, candidate.prior / best.prior) : 1;
  if (!candidate.score) return 0;
  return std::exp(std::min(0, *candidate.score - *best.score) / alphabeta::kPointsPerLogit);
}

class TemperedPlayer final : public PlayerWrapper {
 public:
  TemperedPlayer(Temperature temperature, std::unique_ptr<Player> player, std::uint64_t seed)
      : PlayerWrapper(std::move(player)), temperature_(temperature), rng_(seed) {}

  float resign_value() const override { return inner().resign_value(); }

  Analysis think(const MoveRequest& question, const SearchObserver& observer) override {
    const double temperature = temperature_.at(question.line);
    SearchObserver wider = observer;
    wider.lines = std::max(observer.lines, lines_to_draw_from(temperature));
    Analysis analysis = inner().think(question, wider);
    draw_move(temperature, rng_, analysis);
    return analysis;
  }

  // A search that runs in batches tells of all its moves unasked.
  std::vector<Analysis> decide(std::span<const MoveRequest> questions,
                               const Cancelled& cancelled) override {
    if (!batches()) return Player::decide(questions, cancelled);
    std::vector<Analysis> answers = inner().decide(questions, cancelled);
    for (std::size_t i = 0; i < answers.size(); ++i)
      draw_move(temperature_.at(questions[i].line), rng_, answers[i]);
    return answers;
  }

 private:
  Temperature temperature_;
  Rng rng_;
};

}  // namespace

Temperature Temperature::take(PlayerSpec& spec) {
  return {spec.take_real("temperature", 0, kHighest).value_or(0),
          spec.take_real("opening_temperature", 0, kHighest).value_or(0)};
}

double Temperature::at(const Line* line) const {
  return line && line->moves.size() < kOpeningPlies ? std::max(usual, opening) : usual;
}

// At a low temperature, a move that is not among the best few would hardly ever be drawn.
int lines_to_draw_from(double temperature) {
  constexpr double kLow = 0.15;
  constexpr int kFew = 5;
  constexpr int kAll = 500;
  if (temperature == 0) return 1;
  return temperature < kLow ? kFew : kAll;
}

void draw_move(double temperature, Rng& rng, Analysis& analysis) {
  if (temperature == 0 || analysis.proven) return;
  std::vector<double> weights;
  weights.reserve(analysis.candidates.size());
  for (const Analysis::Candidate& candidate : analysis.candidates)
    weights.push_back(std::pow(share_of(candidate, analysis.candidates.front()), 1 / temperature));
  analysis.put_first(
      analysis.candidates[std::discrete_distribution(weights.begin(), weights.end())(rng)].move);
}

PlayerFactory with_temperature(Temperature temperature, PlayerFactory players) {
  if (temperature.usual == 0 && temperature.opening == 0) return players;
  return [temperature, players = std::move(players)](std::uint64_t seed) {
    return std::make_unique<TemperedPlayer>(temperature, players(seed), seed);
  };
}

}  // namespace ludus
