#include "core/arena/elo.h"

#include <fmt/core.h>

#include <cmath>

namespace ludus {
namespace {

// A prior of one pair of games, spread over the five possible results. It keeps the variance above
// zero and the mean away from 0 and 1.
constexpr double kPriorPerBin = 0.2;

struct Moments {
  double count = 0;
  double mean = 0;
  double variance = 0;
};

Moments moments_of(const std::array<int, 5>& pairs) {
  Moments moments;
  double squares = 0;
  for (int half_points = 0; half_points < 5; ++half_points) {
    const double count = pairs[half_points] + kPriorPerBin;
    const double score = half_points / 4.0;
    moments.count += count;
    moments.mean += count * score;
    squares += count * score * score;
  }
  moments.mean /= moments.count;
  moments.variance = squares / moments.count - moments.mean * moments.mean;
  return moments;
}

}  // namespace

std::string to_text(const Elo& elo) {
  if (elo.bound == Elo::Bound::kLower)
    return fmt::format("at least {}", std::lround(elo.difference - elo.error));
  if (elo.bound == Elo::Bound::kUpper)
    return fmt::format("at most {}", std::lround(elo.difference + elo.error));
  return fmt::format("{} ± {}", std::lround(elo.difference), std::lround(elo.error));
}

void MatchScore::add_game(int value) {
  wins += value > 0;
  draws += value == 0;
  losses += value < 0;
}

void MatchScore::add_pair(int first_value, int second_value) {
  add_game(first_value);
  add_game(second_value);
  ++pairs[first_value + second_value + 2];
}

Elo MatchScore::elo() const {
  const auto [count, mean, variance] = moments_of(pairs);
  const double slope = kEloPerLogOdds / (mean * (1 - mean));
  return {kEloPerLogOdds * std::log(mean / (1 - mean)), 1.96 * slope * std::sqrt(variance / count)};
}

Elo MatchScore::elo_or_bound() const {
  if (games() == 0 || (wins < games() && losses < games())) return elo();
  const double share = std::pow(0.05, 1.0 / games());
  const double lead = kEloPerLogOdds * std::log(share / (1 - share));
  return wins > 0 ? Elo{lead, 0, Elo::Bound::kLower} : Elo{-lead, 0, Elo::Bound::kUpper};
}

double MatchScore::log_likelihood_ratio(double gain) const {
  const auto [count, mean, variance] = moments_of(pairs);
  const double stronger = 1 / (1 + std::pow(10, -gain / 400));
  return count * (stronger - 0.5) * (2 * mean - 0.5 - stronger) / (2 * variance);
}

std::optional<bool> MatchScore::is_stronger(double gain, double error) const {
  // The test takes its variance from the results, which needs a few of them.
  constexpr int kFewestGames = 16;
  const double ratio = log_likelihood_ratio(gain);
  if (games() < kFewestGames || std::abs(ratio) < sprt_bound(error)) return std::nullopt;
  return ratio > 0;
}

double sprt_bound(double error) { return std::log((1 - error) / error); }

}  // namespace ludus
