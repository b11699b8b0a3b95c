#include "core/search/uct/strengths.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/search/uct/patterns.h"

namespace ludus::patterns {
namespace {

constexpr std::size_t kCounts = kLargestShape + 1;

std::size_t kin_of(std::size_t pattern) {
  constexpr std::array<std::size_t, 3> kWorth = {0, 1, kCounts};
  std::size_t kin = 0;
  for (; pattern > 0; pattern /= 3) kin += kWorth[pattern % 3];
  return kin;
}

// For each pattern, the pooled strength of all patterns with the same stone counts.
std::vector<double> kin_strengths(std::span<const Evidence> patterns) {
  std::vector<Evidence> sums(kCounts * kCounts, {1, 1});
  for (std::size_t i = 0; i < patterns.size(); ++i) {
    Evidence& sum = sums[kin_of(i)];
    sum.played += patterns[i].played;
    sum.exposure += patterns[i].exposure;
  }
  std::vector<double> strengths(patterns.size());
  for (std::size_t i = 0; i < patterns.size(); ++i) {
    const Evidence& sum = sums[kin_of(i)];
    strengths[i] = sum.played / sum.exposure;
  }
  return strengths;
}

// The weight, in plays, of the prior that pulls a pattern toward the pooled strength. It is small
// where patterns with the same stone counts differ by more than chance explains. This is the method
// of moments for Poisson counts with a gamma prior.
double trust_in_kin(std::span<const Evidence> patterns, std::span<const double> kin) {
  constexpr double kLeast = 1;
  constexpr double kMost = 100;
  double excess = 0;
  double scale = 0;
  for (std::size_t i = 0; i < patterns.size(); ++i) {
    const double expected = patterns[i].exposure * kin[i];
    const double weight = 1 / std::pow(1 + expected, 2);
    excess += weight * (std::pow(patterns[i].played - expected, 2) - patterns[i].played);
    scale += weight * expected * expected;
  }
  return excess > 0 ? std::clamp(scale / excess, kLeast, kMost) : kMost;
}

}  // namespace

std::vector<float> estimate_strengths(std::span<const Evidence> patterns) {
  const std::vector<double> kin = kin_strengths(patterns);
  const double trust = trust_in_kin(patterns, kin);
  std::vector<float> strengths(patterns.size());
  for (std::size_t i = 0; i < patterns.size(); ++i) {
    strengths[i] =
        static_cast<float>((patterns[i].played + trust) / (patterns[i].exposure + trust / kin[i]));
  }
  return strengths;
}

}  // namespace ludus::patterns
