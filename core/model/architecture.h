#pragma once

#include "core/config/preset.h"
#include "core/game/encoding.h"
#include "core/model/graph.h"

namespace ludus {

// The network that the settings describe. Throws InputError if it cannot use the layout.
Graph build_graph(const NetworkSettings& settings, const Layout& layout);

}  // namespace ludus
