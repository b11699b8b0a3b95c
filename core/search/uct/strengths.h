#pragma once

#include <span>
#include <vector>

namespace ludus::patterns {

// What the games say about one pattern.
struct Evidence {
  double played = 0;
  double exposure = 0;  // How often it would have been played at a strength of 1.
};

// A strength for each of a shape's patterns, which come in the order of their numbers. A rare
// pattern's strength is pulled toward the mean of the patterns with the same stone counts.
std::vector<float> estimate_strengths(std::span<const Evidence> patterns);

}  // namespace ludus::patterns
