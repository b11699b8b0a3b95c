#include "core/config/stage.h"

#include <algorithm>
#include <cmath>

namespace ludus {
namespace {

constexpr int kFirstBlocks = 2;
// The convolutions' kernels take this many filters at a time.
constexpr int kFiltersAtOnce = 16;

int scaled(int first, double factor, int number) {
  return static_cast<int>(std::lround(first * std::pow(factor, number)));
}

// Twice as many in every second stage, and half as many again in between.
int filters_in(int first, int number) {
  if (number == 0) return first;
  const int filters = (first << number / 2) * (2 + number % 2) / 2;
  return (filters + kFiltersAtOnce - 1) / kFiltersAtOnce * kFiltersAtOnce;
}

int blocks_at(int grow_steps, int most, std::uint64_t step) {
  if (grow_steps == 0) return most;
  const double added = std::sqrt(static_cast<double>(step) / grow_steps);
  return std::min(most, kFirstBlocks + static_cast<int>(added));
}

}  // namespace

Stages::Stages(const Preset& preset)
    : first_{0, preset.network.blocks, preset.network.filters, preset.self_play.visits,
             preset.training.batch},
      last_(preset.training.stage_steps > 0 ? preset.training.max_stage : 0),
      stage_steps_(preset.training.stage_steps),
      grow_steps_(preset.training.grow_steps) {}

std::uint64_t Stages::first_step(int number) const {
  return static_cast<std::uint64_t>(stage_steps_) << 2 * (number - 1);
}

Stage Stages::at(std::uint64_t step) const {
  int number = 0;
  while (number < last_ && first_step(number + 1) <= step) ++number;
  return {.number = number,
          .blocks = blocks_at(grow_steps_, scaled(first_.blocks, 1.22, number), step),
          .filters = filters_in(first_.filters, number),
          .visits = scaled(first_.visits, 1.5, number),
          .batch = first_.batch << number,
          .rate_factor = std::pow(0.75, number)};
}

}  // namespace ludus
