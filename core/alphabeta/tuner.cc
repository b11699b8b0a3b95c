#include "core/alphabeta/tuner.h"

#include <numeric>

#include "core/alphabeta/scores.h"
#include "core/util/random.h"

namespace ludus::alphabeta {
namespace {

constexpr std::size_t kBatch = 4096;
constexpr double kFirstStep = 2;  // In points.
// A weight is expected within about this many points of its start, which holds rare terms back.
constexpr double kSpread = 12;
// A searched value says as much as this many results.
constexpr double kResultsPerValue = 10;

// The opening's and the ending's weight of each term, side by side.
using Weights = std::vector<double>;

Weights flatten(const std::vector<Weight>& weights) {
  Weights flat;
  for (const auto& [opening, ending] : weights)
    flat.insert(flat.end(), {1.0 * opening, 1.0 * ending});
  return flat;
}

double predict(const Weights& weights, const Counted& position) {
  const double early = 1.0 * position.phase / kOpening;
  double score = 0;
  for (const auto [index, count] : position.terms)
    score += count * (early * weights[2 * index] + (1 - early) * weights[2 * index + 1]);
  return 1 / (1 + std::exp(-score / kPointsPerLogit));
}

void add_gradient(const Weights& weights, const Counted& position, float result,
                  Weights& gradient) {
  const double error = (predict(weights, position) - result) / kPointsPerLogit;
  const double early = 1.0 * position.phase / kOpening;
  for (const auto [index, count] : position.terms) {
    gradient[2 * index] += error * count * early;
    gradient[2 * index + 1] += error * count * (1 - early);
  }
}

}  // namespace

std::vector<Weight> tune(const std::vector<Weight>& start, const Outcomes& outcomes, int epochs) {
  const Weights prior = flatten(start);
  Weights weights = prior;
  Weights momentum(weights.size());
  Weights variance(weights.size());
  const std::size_t size = outcomes.positions.size();
  const std::size_t steps = std::max<std::size_t>(500, epochs * size / kBatch);
  const double evidence = size + (kResultsPerValue - 1) * outcomes.searched;
  Rng rng(0);
  for (std::size_t step = 1; step <= steps; ++step) {
    Weights gradient(weights.size());
    for (std::size_t i = 0; i < kBatch; ++i) {
      const std::size_t sample = rng.below(size);
      add_gradient(weights, outcomes.positions[sample], outcomes.results[sample], gradient);
    }
    // Adam, at a rate that falls to nothing.
    const double rate =
        kFirstStep * (1 - 1.0 * step / steps) * std::sqrt(1 - std::pow(0.999, step));
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const double slope =
          gradient[i] / kBatch + (weights[i] - prior[i]) / (kSpread * kSpread * evidence);
      momentum[i] = std::lerp(momentum[i], slope, 0.1);
      variance[i] = std::lerp(variance[i], slope * slope, 0.001);
      weights[i] -= rate * momentum[i] / (std::sqrt(variance[i]) + 1e-12);
    }
  }
  std::vector<Weight> rounded;
  for (std::size_t i = 0; i < weights.size(); i += 2)
    rounded.push_back(
        {static_cast<int>(std::lround(weights[i])), static_cast<int>(std::lround(weights[i + 1]))});
  return rounded;
}

double cross_entropy(const std::vector<Weight>& weights, const Outcomes& outcomes) {
  const Weights flat = flatten(weights);
  double sum = 0;
  for (std::size_t i = 0; i < outcomes.positions.size(); ++i) {
    const double chance = std::clamp(predict(flat, outcomes.positions[i]), 1e-9, 1 - 1e-9);
    sum -=
        outcomes.results[i] * std::log(chance) + (1 - outcomes.results[i]) * std::log(1 - chance);
  }
  return sum / std::max<std::size_t>(1, outcomes.positions.size());
}

}  // namespace ludus::alphabeta
