#include "core/arena/ratings.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

namespace ludus {
namespace {

// The strengths of two Gaussian priors. The strong one pins each fixed player to its rating, and
// the weak one keeps the other ratings finite after a clean sweep.
constexpr double kStiff = 1e9;
constexpr double kSlack = 1e-4;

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

// The likeliest strengths in a Bradley-Terry model, in log-odds.
class Fit {
 public:
  Fit(int players, const std::vector<Pairing>& pairings, const FixedRatings& fixed)
      : pairings_(pairings), rests_(players), springs_(players, kSlack) {
    for (const auto& [player, elo] : fixed) {
      rests_[player] = elo / kEloPerLogOdds;
      springs_[player] = kStiff;
    }
    strengths_ = rests_;
    maximise();
  }

  // Less this much of every player's rating.
  Elo rating_of(int player, double share_of_each = 0) const {
    Vector weights(strengths_.size(), -share_of_each);
    weights[player] += 1;
    const auto weighted = [&](const Vector& values) {
      return std::inner_product(weights.begin(), weights.end(), values.begin(), 0.0);
    };
    const double variance = weighted(derivatives().second.solve(weights));
    return {kEloPerLogOdds * weighted(strengths_), 1.96 * kEloPerLogOdds * std::sqrt(variance)};
  }

  double log_likelihood() const {
    double sum = 0;
    for (const auto& [first, second, wins, draws, losses] : pairings_) {
      const double lead = strengths_[first] - strengths_[second];
      sum -= (wins + draws / 2.0) * std::log1p(std::exp(-lead)) +
             (losses + draws / 2.0) * std::log1p(std::exp(lead));
    }
    return sum;
  }

 private:
  // Newton's method. Far from the maximum the likelihood is nearly flat, so steps are kept short.
  void maximise() {
    for (int round = 0; round < 200; ++round) {
      const auto [slope, curvature] = derivatives();
      const Vector step = curvature.solve(slope);
      const double longest =
          std::abs(std::ranges::max(step, {}, [](double each) { return std::abs(each); }));
      for (std::size_t i = 0; i < step.size(); ++i)
        strengths_[i] += step[i] / std::max(1.0, longest);
      if (longest < 1e-4) return;
    }
  }

  // The slope and the curvature of the log-likelihood.
  std::pair<Vector, Factorisation> derivatives() const {
    Vector slope(strengths_.size());
    std::vector<Vector> curvature(strengths_.size(), Vector(strengths_.size()));
    for (std::size_t i = 0; i < strengths_.size(); ++i) {
      curvature[i][i] = springs_[i];
      slope[i] = springs_[i] * (rests_[i] - strengths_[i]);
    }
    for (const auto& [first, second, wins, draws, losses] : pairings_) {
      const double games = wins + draws + losses;
      const double expected = 1 / (1 + std::exp(strengths_[second] - strengths_[first]));
      const double surprise = wins + draws / 2.0 - games * expected;
      const double weight = games * expected * (1 - expected);
      slope[first] += surprise;
      slope[second] -= surprise;
      curvature[first][first] += weight;
      curvature[second][second] += weight;
      curvature[std::max(first, second)][std::min(first, second)] -= weight;
    }
    return {std::move(slope), Factorisation(std::move(curvature))};
  }

  const std::vector<Pairing>& pairings_;
  Vector rests_;
  Vector springs_;
  Vector strengths_;
};

// Whether a chain leads from `player` to a fixed one in which each took points from the next, for a
// lower bound, or gave points to the next, for an upper one.
bool is_bounded(int player, Elo::Bound bound, const std::vector<Pairing>& pairings,
                const FixedRatings& fixed) {
  std::set<int> reached = {player};
  const auto link = [&](int scorer, int other) {
    if (bound == Elo::Bound::kUpper) std::swap(scorer, other);
    if (reached.contains(scorer)) reached.insert(other);
  };
  for (std::size_t before = 0; std::exchange(before, reached.size()) < reached.size();) {
    for (const auto& [first, second, wins, draws, losses] : pairings) {
      if (wins + draws > 0) link(first, second);
      if (losses + draws > 0) link(second, first);
    }
  }
  return std::ranges::any_of(reached, [&](int each) { return fixed.contains(each); });
}

// Bisects for the rating at which the results are 20 times less likely than at their likeliest.
Elo find_bound(int player, int players, Elo::Bound bound, const std::vector<Pairing>& pairings,
               FixedRatings fixed) {
  const Fit free(players, pairings, fixed);
  const double threshold = free.log_likelihood() - std::log(20);
  double inside = free.rating_of(player).difference;
  double outside = inside + (bound == Elo::Bound::kLower ? -8000 : 8000);
  while (std::abs(inside - outside) > 0.5) {
    const double middle = fixed[player] = (inside + outside) / 2;
    (Fit(players, pairings, fixed).log_likelihood() > threshold ? inside : outside) = middle;
  }
  return {inside, 0, bound};
}

}  // namespace

std::vector<Elo> fit_rating_list(int players, std::vector<Pairing> pairings) {
  for (Pairing& pairing : pairings)
    pairing.draws += pairing.draws == 0 && (pairing.wins == 0) != (pairing.losses == 0);
  const Fit fit(players, pairings, {});
  std::vector<Elo> ratings(players);
  for (int player = 0; player < players; ++player)
    ratings[player] = fit.rating_of(player, 1.0 / players);
  return ratings;
}

std::optional<Elo> fit_rating(int player, const std::vector<Pairing>& pairings,
                              const FixedRatings& fixed) {
  using enum Elo::Bound;
  int players = 1 + std::max(player, fixed.empty() ? 0 : fixed.rbegin()->first);
  for (const Pairing& each : pairings)
    players = std::max({players, each.first + 1, each.second + 1});
  const bool from_below = is_bounded(player, kLower, pairings, fixed);
  const bool from_above = is_bounded(player, kUpper, pairings, fixed);
  if (from_below && from_above) return Fit(players, pairings, fixed).rating_of(player);
  if (!from_below && !from_above) return std::nullopt;
  return find_bound(player, players, from_below ? kLower : kUpper, pairings, fixed);
}

}  // namespace ludus
