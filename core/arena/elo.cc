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

void MatchScore::add_repeat(int first_value, int second_value) {
  add_game(first_value);
  add_game(second_value);
  repeats += 2;
}

Elo MatchScore::elo() const {
  const auto [count, mean, variance] = moments_of(pairs);
  const double slope = kEloPerLogOdds / (mean * (1 - mean));
  return {kEloPerLogOdds * std::log(mean / (1 - mean)), 1.96 * slope * std::sqrt(variance / count)};
}

Elo MatchScore::elo_or_bound() const {
  if (games() == 0 || (wins < games() && losses < games())) return elo();
  const double share = std::pow(0.05, 1.0 / (games() - repeats));
  const double lead = kEloPerLogOdds * std::log(share / (1 - share));
  return wins > 0 ? Elo{lead, 0, Elo::Bound::kLower} : Elo{-lead, 0, Elo::Bound::kUpper};
}

double Sprt::llr(const MatchScore& tally) const {
  const auto [count, mean, variance] = moments_of(tally.pairs);
  const auto score_at = [](double elo) { return 1 / (1 + std::exp(-elo / kEloPerLogOdds)); };
  const double low = score_at(elo0);
  const double high = score_at(elo1);
  return count * (high - low) * (2 * mean - low - high) / (2 * variance);
}

double Sprt::lower_bound() const { return std::log(beta / (1 - alpha)); }

double Sprt::upper_bound() const { return std::log((1 - beta) / alpha); }

std::optional<bool> Sprt::verdict(const MatchScore& tally) const {
  // The test takes its variance from the results, which needs a few of them.
  constexpr int kFewestGames = 16;
  const double ratio = llr(tally);
  if (tally.games() - tally.repeats < kFewestGames ||
      (ratio > lower_bound() && ratio < upper_bound()))
    return std::nullopt;
  return ratio >= upper_bound();
}

}  // namespace ludus
