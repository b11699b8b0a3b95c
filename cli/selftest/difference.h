#pragma once

#include <fmt/core.h>

#include <cmath>
#include <span>
#include <stdexcept>
#include <string_view>

#include "core/util/assert.h"

namespace ludus::cli::selftest {

// The largest of several differences, each of which must be within a bound.
class LargestDifference {
 public:
  explicit LargestDifference(double bound) : bound_(bound) {}

  // The difference is the length of `found - expected`, as a share of the length of `expected`.
  void add(std::string_view subject, std::span<const float> found,
           std::span<const float> expected) {
    LUDUS_ASSERT(found.size() == expected.size());
    double error = 0;
    double length = 0;
    for (std::size_t i = 0; i < expected.size(); ++i) {
      error += std::pow(found[i] - expected[i], 2);
      length += std::pow(expected[i], 2);
    }
    const double difference = std::sqrt(error / length);
    if (std::isnan(difference) || difference > bound_) {
      throw std::runtime_error(fmt::format("{} differs by {:.0e}, and may differ by {:.0e}",
                                           subject, difference, bound_));
    }
    largest_ = std::max(largest_, difference);
  }

  double value() const { return largest_; }

 private:
  double bound_;
  double largest_ = 0;
};

}  // namespace ludus::cli::selftest
