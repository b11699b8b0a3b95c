#pragma once

#include <optional>

#include "core/model/graph.h"

namespace ludus {

// An operation with those that follow it and can share its pass over memory, in the order of these
// fields and then `dropout`. Its sources are other fused layers.
struct FusedLayer : Layer {
  std::optional<Layer> norm{};
  std::optional<LayerId> skip{};  // Is added to the result, whose shape it has.
  bool relu = false;
  LayerId last = 0;  // The layer of the plain graph whose output this is.

  bool operator==(const FusedLayer&) const = default;
};

using FusedGraph = BasicGraph<FusedLayer>;

// An operation that fits no pattern becomes a fused layer by itself.
FusedGraph fuse(const Graph& graph);

}  // namespace ludus
