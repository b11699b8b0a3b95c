#include "actor/gpu_fit.h"

#include <algorithm>
#include <utility>

#include "core/util/clock.h"

namespace ludus {

int saturating_batch(const Backend& backend) {
  constexpr int kLargest = 2048;
  constexpr double kLeastGainOfDoubling = 1.15;
  const auto batch = backend.make_batch(kLargest);
  std::ranges::fill(batch->inputs(0, kLargest), 0.0F);
  // The quickest of a few runs leaves out the first one's planning, and other processes' work.
  const auto rate_at = [&](int rows) {
    double best = 0;
    for (int i = 0; i < 6; ++i) {
      const Stopwatch clock;
      batch->run(rows);
      best = std::max(best, rows / clock.elapsed().count());
    }
    return best;
  };
  int rows = 64;
  for (double rate = rate_at(rows); rows < kLargest; rows *= 2) {
    if (const double before = std::exchange(rate, rate_at(2 * rows));
        rate < kLeastGainOfDoubling * before)
      break;
  }
  return rows;
}

}  // namespace ludus
