#pragma once

#include <span>
#include <vector>

namespace ludus::patterns {

// What the games say about one pattern.
struct Evidence {
  double played = 0;
  double exposure = 0;  // How often it would have been played at a strength of 1.
};

// A strength for each of a shape's patterns, which come in the order of their numbers. Rare ones
// stay near their kin, the patterns with as many stones of each side.
std::vector<float> estimate_strengths(std::span<const Evidence> patterns);

}  // namespace ludus::patterns
