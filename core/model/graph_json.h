// A graph as the JSON in a model file, which docs/formats.md describes.
#pragma once

#include "core/model/graph.h"

namespace ludus {

std::string to_json(const Graph& graph);
// Throws InputError.
Graph parse_graph(std::string_view text);

}  // namespace ludus
