#pragma once

#include <cstdint>

#include "core/config/preset.h"

namespace ludus {

// The sizes that are due at a step. A short run learns most from a small network, shallow searches
// and many quick steps, and a long one from the opposite. So a run may pass through stages, each
// four times as long as the last.
struct Stage {
  int number = 0;
  int blocks = 0;
  int filters = 0;
  int visits = 0;
  int batch = 0;
  double rate_factor = 1;
};

class Stages {
 public:
  explicit Stages(const Preset& preset);
  Stage at(std::uint64_t step) const;
  // Of a stage from 1 on.
  std::uint64_t first_step(int number) const;

 private:
  Stage first_;
  int last_;
  int stage_steps_;
  int grow_steps_;
};

}  // namespace ludus
