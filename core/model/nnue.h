#pragma once

#include "core/game/encoding.h"
#include "core/model/graph.h"

// The architecture of an NNUE: one hidden layer that each side sees in its own way, and an output
// for each stage of the game. Where the encoding has a baseline, the output is added to it.
namespace ludus::nnue {

constexpr const char* kHiddenLayer = "accumulator";
constexpr const char* kOutputLayer = "output";
// For each stage, how much more than 1 the baseline's weight is.
constexpr const char* kTrustLayer = "trust";
// The hidden layer's width is a multiple of this, so that it fills whole vector registers.
constexpr int kWidthGrain = 64;

// Throws InputError.
Graph build_graph(const Layout& layout, int width);

// Says how each layer of such a graph is trained.
void state_purposes(Graph& graph);
// The width of a graph that build_graph made for this layout; nothing for any other graph.
std::optional<int> width_of(const Graph& graph, const Layout& layout);

}  // namespace ludus::nnue
