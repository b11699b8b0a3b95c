#pragma once

#include <cstddef>

#include "core/game/shape.h"

namespace ludus {

// A view of a batch of fp32 tensors.
struct Boards {
  const float* values;
  Shape shape;
  int count;

  std::ptrdiff_t cells() const { return static_cast<std::ptrdiff_t>(count) * shape.cells(); }
  Boards part(int first, int end) const {
    return {values + static_cast<std::ptrdiff_t>(first) * shape.size(), shape, end - first};
  }
};

}  // namespace ludus
