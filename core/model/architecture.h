#pragma once

#include "core/config/preset.h"
#include "core/game/encoding.h"
#include "core/model/graph.h"

namespace ludus {

// The network that the settings describe. Throws InputError if it cannot use the layout.
Graph build_graph(const NetworkSettings& settings, const Layout& layout);

int blocks_in(const Graph& graph);

// The settings that build this graph. Those that have no bearing on it keep the values given.
NetworkSettings settings_behind(const Graph& graph, NetworkSettings settings);

}  // namespace ludus
