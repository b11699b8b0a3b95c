#pragma once

#include <vector>

#include "core/inference/cpu/activations.h"
#include "core/inference/fusion.h"
#include "core/model/model.h"

namespace ludus {

// The quantising pass: decides in what precision each fused layer's output is stored. Boards that
// are never far below zero get `precision`, as far as the layers around them allow, and all else is
// fp32. In int16 everything is stored as fp32. For int8 the calibration must be given.
std::vector<Storage> choose_storage(const FusedGraph& graph, Precision precision,
                                    const std::optional<Calibration>& calibration);

// Gives each layer that the outputs need a buffer, by number, and the others kNoBuffer. A buffer is
// used again as soon as its last reader has run, so that a whole pass stays in the processor's
// cache.
constexpr int kNoBuffer = -1;
std::vector<int> assign_buffers(const FusedGraph& graph, const std::vector<Storage>& storage,
                                const std::vector<LayerId>& outputs);

}  // namespace ludus
