#include "core/search/alphabeta/tuner.h"

#include "core/search/alphabeta/interactions.h"
#include "core/search/alphabeta/scores.h"
#include "core/util/random.h"
#include "core/util/vectorized.h"

namespace ludus::alphabeta {
namespace {

constexpr std::size_t kBatch = 4096;
constexpr double kFirstStep = 2;  // In points.
// A weight is expected within about this much of its start, which holds rare terms back.
constexpr double kSpread = 12;
constexpr double kSpreadWithUnits = 100;
// A searched value has the weight of this many game results.
constexpr double kResultsPerValue = 10;

// The two numbers of each weight, side by side.
using Numbers = std::vector<float>;

Numbers flatten(const std::vector<Weight>& weights) {
  Numbers flat;
  for (const auto& [opening, ending] : weights)
    flat.insert(flat.end(), {1.0F * opening, 1.0F * ending});
  return flat;
}

// One position's evaluation, with what its gradient needs.
class Prediction {
 public:
  Prediction(const Numbers& numbers, int terms, const Counted& position)
      : numbers_(numbers),
        terms_(terms),
        position_(position),
        early_(1.0F * position.phase / kOpening) {
    for (const Counted::Term term : position.terms)
      score_ += term.for_mover() * tapered(term.index);
    if (has_units()) add_units();
  }

  double chance() const { return 1 / (1 + std::exp(-score_ / kPointsPerLogit)); }

  void add_gradient(float result, Numbers& gradient) const {
    const auto error = static_cast<float>((chance() - result) / kPointsPerLogit);
    const auto add_tapered = [&](std::size_t index, float count) {
      gradient[2 * index] += error * count * early_;
      gradient[2 * index + 1] += error * count * (1 - early_);
    };
    for (const Counted::Term term : position_.terms) add_tapered(term.index, term.for_mover());
    if (!has_units()) return;
    std::array<Links, 2> slopes{};
    for (int i = 0; i < 2 * kUnits; ++i) {
      add_tapered(terms_ + i, levels_[i] * levels_[i]);
      const float slope =
          levels_[i] < 1 ? 2 * levels_[i] * error * tapered(terms_ + i) / kFullLevel : 0;
      slopes[i / kUnits][i % kUnits * 2] = slopes[1 - i / kUnits][i % kUnits * 2 + 1] = slope;
    }
    for (const Counted::Term term : position_.terms)
      add_links(slopes[term.opponents].data(), term.count, &gradient[links_of(term)]);
  }

 private:
  static constexpr int kLinks = 2 * kUnits;
  using Links = std::array<float, kLinks>;

  static void add_links(const float* __restrict from, float count, float* __restrict to) {
#pragma GCC unroll 1
    for (int i = 0; i < kLinks; ++i) to[i] += count * from[i];
  }

  bool has_units() const { return std::ssize(numbers_) / 2 > terms_; }
  int links_of(Counted::Term term) const { return 2 * first_link(terms_) + term.index * kLinks; }
  float tapered(std::size_t index) const {
    return early_ * numbers_[2 * index] + (1 - early_) * numbers_[2 * index + 1];
  }

  void add_units() {
    std::array<Links, 2> sums{};
    for (const Counted::Term term : position_.terms)
      add_links(&numbers_[links_of(term)], term.count, sums[term.opponents].data());
    for (int i = 0; i < 2 * kUnits; ++i) {
      const float level =
          sums[i / kUnits][i % kUnits * 2] + sums[1 - i / kUnits][i % kUnits * 2 + 1];
      levels_[i] = std::clamp(level / kFullLevel, 0.0F, 1.0F);
      score_ += levels_[i] * levels_[i] * tapered(terms_ + i);
    }
  }

  const Numbers& numbers_;
  int terms_;
  const Counted& position_;
  float early_;
  float score_ = 0;
  std::array<float, kLinks> levels_{};
};

LUDUS_VECTORIZED Numbers gradient_of_batch(const Numbers& numbers, int terms,
                                           const Outcomes& outcomes, Rng& rng) {
  Numbers gradient(numbers.size());
  for (std::size_t i = 0; i < kBatch; ++i) {
    const std::size_t sample = rng.below(outcomes.positions.size());
    Prediction(numbers, terms, outcomes.positions[sample])
        .add_gradient(outcomes.results[sample], gradient);
  }
  return gradient;
}

// Units start at random, or they would all learn the same.
Numbers first_guess(const Tunable& evaluation, Rng& rng) {
  Numbers numbers = flatten(evaluation.start);
  const int terms = static_cast<int>(evaluation.start.size());
  if (!evaluation.has_units) return numbers;
  for (int i = 0; i < 4 * kUnits; ++i)
    numbers.push_back((i / 2 % 2 == 0) == (i < 2 * kUnits) ? 100 : -100);
  while (std::ssize(numbers) / 2 < weights_with_units(terms))
    numbers.push_back(40 * rng.unit() - 19);
  return numbers;
}

}  // namespace

std::vector<Weight> tune(const Tunable& evaluation, const Outcomes& outcomes, int epochs) {
  Rng rng(0);
  const int terms = static_cast<int>(evaluation.start.size());
  const Numbers prior = flatten(evaluation.start);
  Numbers numbers = first_guess(evaluation, rng);
  std::vector<double> momentum(numbers.size());
  std::vector<double> variance(numbers.size());
  const std::size_t size = outcomes.positions.size();
  const std::size_t steps = std::max<std::size_t>(500, epochs * size / kBatch);
  const double evidence = size + (kResultsPerValue - 1) * outcomes.searched;
  for (std::size_t step = 1; step <= steps; ++step) {
    const Numbers gradient = gradient_of_batch(numbers, terms, outcomes, rng);
    // Adam, at a rate that falls to nothing.
    const double rate =
        kFirstStep * (1 - 1.0 * step / steps) * std::sqrt(1 - std::pow(0.999, step));
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      const double pull = i < prior.size() ? (numbers[i] - prior[i]) / (kSpread * kSpread)
                                           : numbers[i] / (kSpreadWithUnits * kSpreadWithUnits);
      const double slope = gradient[i] / kBatch + pull / evidence;
      momentum[i] += 0.1 * (slope - momentum[i]);
      variance[i] += 0.001 * (slope * slope - variance[i]);
      numbers[i] -= rate * momentum[i] / (std::sqrt(variance[i]) + 1e-12);
    }
  }
  std::vector<Weight> rounded;
  for (std::size_t i = 0; i < numbers.size(); i += 2)
    rounded.push_back(
        {static_cast<int>(std::lround(numbers[i])), static_cast<int>(std::lround(numbers[i + 1]))});
  return rounded;
}

double cross_entropy(const Tunable& evaluation, const std::vector<Weight>& weights,
                     const Outcomes& outcomes) {
  const Numbers numbers = flatten(weights);
  const int terms = static_cast<int>(evaluation.start.size());
  double sum = 0;
  for (std::size_t i = 0; i < outcomes.positions.size(); ++i) {
    const double chance =
        std::clamp(Prediction(numbers, terms, outcomes.positions[i]).chance(), 1e-9, 1 - 1e-9);
    sum -=
        outcomes.results[i] * std::log(chance) + (1 - outcomes.results[i]) * std::log(1 - chance);
  }
  return sum / std::max<std::size_t>(1, outcomes.positions.size());
}

}  // namespace ludus::alphabeta
