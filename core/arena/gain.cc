#include "core/arena/gain.h"

#include <algorithm>
#include <cmath>

#include "core/util/assert.h"

namespace ludus {
namespace {

// The chance that Student's |t| is below that value. Even degrees of freedom have a finite series.
double chance_within(double t, int degrees) {
  const double cosine_squared = degrees / (degrees + t * t);
  double sum = 0;
  double term = 1;
  for (int k = 2; k <= degrees; k += 2) {
    sum += term;
    term *= cosine_squared * (k - 1) / k;
  }
  return std::sqrt(1 - cosine_squared) * sum;
}

double t_for_95_percent(int degrees) {
  double low = 0;
  double high = 10;
  while (high - low > 1e-4)
    (chance_within((low + high) / 2, degrees) < 0.95 ? low : high) = (low + high) / 2;
  return high;
}

double mean_of(std::span<const Elo> runs) {
  double sum = 0;
  for (const Elo& run : runs) sum += run.difference;
  return sum / runs.size();
}

}  // namespace

Elo gain_between(std::span<const Elo> baseline, std::span<const Elo> variant) {
  LUDUS_ASSERT(baseline.size() == variant.size());
  LUDUS_ASSERT(variant.size() >= 2);
  const int runs = static_cast<int>(variant.size());
  double scatter = 0;
  double games_alone = 0;
  for (const std::span<const Elo> recipe : {baseline, variant}) {
    const double mean = mean_of(recipe);
    for (const Elo& run : recipe) {
      scatter += std::pow(run.difference - mean, 2);
      games_alone += std::pow(run.error / runs, 2);
    }
  }
  const int degrees = 2 * (runs - 1);
  const double error = t_for_95_percent(degrees) * std::sqrt(scatter / degrees * 2 / runs);
  // Runs that happen to agree cannot be surer than their games make them.
  return {mean_of(variant) - mean_of(baseline), std::max(error, std::sqrt(games_alone))};
}

}  // namespace ludus
