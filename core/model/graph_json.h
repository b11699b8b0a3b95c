// A graph as the JSON in a model file; docs/formats.md describes both versions.
#pragma once

#include "core/model/graph.h"

namespace ludus {

constexpr int kNewestGraphVersion = 2;

struct StoredGraph {
  std::string json;
  int version;
  // For each layer in the JSON, the graph's layer that holds its output.
  std::vector<LayerId> outputs;
};

// Uses version 1 if that can describe the graph, so that earlier releases can read the model.
StoredGraph store_graph(const Graph& graph);

// Throws InputError.
Graph parse_graph(std::string_view json);

}  // namespace ludus
