#include "core/players/ratings.h"

#include <algorithm>
#include <cmath>

namespace ludus {
namespace {

// Half an imagined draw in each pairing keeps a clean sweep finite.
constexpr double kImaginedGames = 0.5;

using Vector = std::vector<double>;

// Solves equations whose matrix is symmetric and positive definite, by Cholesky's method.
class Factorisation {
 public:
  explicit Factorisation(std::vector<Vector> matrix) : lower_(std::move(matrix)) {
    for (std::size_t row = 0; row < lower_.size(); ++row) {
      for (std::size_t column = 0; column <= row; ++column) {
        double rest = lower_[row][column];
        for (std::size_t i = 0; i < column; ++i) rest -= lower_[row][i] * lower_[column][i];
        lower_[row][column] = row == column ? std::sqrt(rest) : rest / lower_[column][column];
      }
    }
  }

  Vector solve(Vector x) const {
    for (std::size_t row = 0; row < x.size(); ++row) {
      for (std::size_t i = 0; i < row; ++i) x[row] -= lower_[row][i] * x[i];
      x[row] /= lower_[row][row];
    }
    for (std::size_t row = x.size(); row-- > 0;) {
      x[row] /= lower_[row][row];
      for (std::size_t i = 0; i < row; ++i) x[i] -= lower_[row][i] * x[row];
    }
    return x;
  }

 private:
  std::vector<Vector> lower_;
};

// The slope and the curvature of the log-likelihood.
std::pair<Vector, Factorisation> derivatives(const Vector& strengths,
                                             const std::vector<Pairing>& pairings) {
  Vector slope(strengths.size());
  std::vector<Vector> curvature(strengths.size(), Vector(strengths.size()));
  for (std::size_t i = 0; i < strengths.size(); ++i) {
    // A stiff spring holds player 0, and a slack one any that has not played.
    curvature[i][i] = i == 0 ? 1e9 : 1e-4;
    slope[i] = -curvature[i][i] * strengths[i];
  }
  for (const auto& [first, second, wins, draws, losses] : pairings) {
    const double games = wins + draws + losses + kImaginedGames;
    const double expected = 1 / (1 + std::exp(strengths[second] - strengths[first]));
    const double surprise = wins + (draws + kImaginedGames) / 2 - games * expected;
    const double weight = games * expected * (1 - expected);
    slope[first] += surprise;
    slope[second] -= surprise;
    curvature[first][first] += weight;
    curvature[second][second] += weight;
    curvature[std::max(first, second)][std::min(first, second)] -= weight;
  }
  return {std::move(slope), Factorisation(std::move(curvature))};
}

}  // namespace

std::vector<Elo> fit_ratings(int players, const std::vector<Pairing>& pairings) {
  Vector strengths(players);
  // Newton's method. The likelihood is concave, so from zero it does not overshoot far.
  for (int round = 0; round < 100; ++round) {
    const auto [slope, curvature] = derivatives(strengths, pairings);
    const Vector step = curvature.solve(slope);
    const double longest =
        std::abs(std::ranges::max(step, {}, [](double each) { return std::abs(each); }));
    for (int i = 0; i < players; ++i) strengths[i] += step[i] / std::max(1.0, longest / 2);
    if (longest < 1e-4) break;
  }
  const Factorisation curvature = derivatives(strengths, pairings).second;
  std::vector<Elo> ratings;
  for (int i = 0; i < players; ++i) {
    Vector unit(players);
    unit[i] = 1;
    ratings.push_back({kEloPerLogOdds * strengths[i],
                       1.96 * kEloPerLogOdds * std::sqrt(curvature.solve(unit)[i])});
  }
  return ratings;
}

}  // namespace ludus
