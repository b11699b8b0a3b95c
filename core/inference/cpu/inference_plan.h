#pragma once

#include <vector>

#include "core/inference/cpu/activations.h"
#include "core/model/model.h"

namespace ludus {

// Which layers inference runs, in what precision, and where their outputs live. Buffers are
// reused as soon as they are dead, so that a whole pass stays in the processor's cache.
struct InferencePlan {
  struct Placement {
    int buffer = -1;  // Negative for a layer that only training needs.
    Storage storage{};
  };

  std::vector<Placement> layers;
  std::vector<LayerId> outputs;  // The policy heads, then the last one.
  int buffers = 0;

  // For int8 the model must be calibrated.
  InferencePlan(const Model& model, Precision precision, HeadKind last_head = HeadKind::kValue);
};

}  // namespace ludus
