#include "core/config/stage.h"

#include <algorithm>
#include <cmath>

namespace ludus {
namespace {

constexpr int kFirstBlocks = 2;
// The convolutions' kernels take this many filters at a time.
constexpr int kFiltersAtOnce = 16;

int number_at(const Preset& preset, std::uint64_t step) {
  const int last = preset.training.stage_steps > 0 ? preset.training.max_stage : 0;
  int number = 0;
  while (number < last && Stage::first_step(preset, number + 1) <= step) ++number;
  return number;
}

int scaled(int first, double factor, int number) {
  return static_cast<int>(std::lround(first * std::pow(factor, number)));
}

// Twice as many in every second stage, and half as many again in between.
int filters_in(int first, int number) {
  if (number == 0) return first;
  const int filters = (first << number / 2) * (2 + number % 2) / 2;
  return (filters + kFiltersAtOnce - 1) / kFiltersAtOnce * kFiltersAtOnce;
}

int blocks_at(const TrainingSettings& training, int most, std::uint64_t step) {
  if (training.grow_steps == 0) return most;
  const double added = std::sqrt(static_cast<double>(step) / training.grow_steps);
  return std::min(most, kFirstBlocks + static_cast<int>(added));
}

}  // namespace

std::uint64_t Stage::first_step(const Preset& preset, int number) {
  return static_cast<std::uint64_t>(preset.training.stage_steps) << 2 * (number - 1);
}

Stage Stage::at(const Preset& preset, std::uint64_t step) {
  const int number = number_at(preset, step);
  return {.number = number,
          .blocks = blocks_at(preset.training, scaled(preset.network.blocks, 1.22, number), step),
          .filters = filters_in(preset.network.filters, number),
          .visits = scaled(preset.self_play.visits, 1.5, number),
          .batch = preset.training.batch << number,
          .rate_factor = std::pow(0.75, number)};
}

}  // namespace ludus
