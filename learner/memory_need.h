#pragma once

#include "core/config/preset.h"
#include "core/model/graph.h"

namespace ludus {

// Throws InputError, with what to lower, if training this network cannot fit the memory or its
// checkpoint cannot fit a file.
void check_memory(const Preset& preset, const Graph& graph);

}  // namespace ludus
