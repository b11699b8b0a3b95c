#include "core/model/nnue.h"

#include <algorithm>

#include "core/game/sparse_encoding.h"
#include "core/model/graph_builder.h"
#include "core/util/error.h"

namespace ludus::nnue {
namespace {

// The inputs are the first layers.
enum Input : LayerId { kFeatures, kBucket, kBaseline };

LayerId add_value(Graph& graph, LayerId outputs, const Layout& layout) {
  if (!has_baseline(layout)) return graph.add({"value", Op::kSelect, {outputs, kBucket}});
  GraphBuilder ops(graph);
  const LayerId rescaled = ops.dense(kTrustLayer, kBaseline, layout.buckets, false);
  const LayerId corrections = ops.add(kOutputLayer, outputs, rescaled);
  return ops.add("value", graph.add({"correction", Op::kSelect, {corrections, kBucket}}),
                 kBaseline);
}

}  // namespace

void state_purposes(Graph& graph) {
  for (Layer& layer : graph.layers) {
    if (layer.op != Op::kEmbedding && layer.op != Op::kDense) continue;
    layer.purpose = layer.op == Op::kEmbedding ? Purpose::kHidden : Purpose::kCorrection;
    layer.clipped = true;
  }
}

Graph build_graph(const Layout& layout, int width) {
  if (layout.has_policy())
    throw InputError("an nnue needs a sparse encoding; docs/encodings.md lists them");
  if (width % kWidthGrain != 0)
    throw InputError("an nnue's network.hidden must be a multiple of {}", kWidthGrain);
  Graph graph;
  GraphBuilder ops(graph);
  for (const auto& [name, shape] : layout.inputs) graph.add({.name = name, .shape = shape});
  const LayerId sums = graph.add({.name = kHiddenLayer,
                                  .op = Op::kEmbedding,
                                  .from = {kFeatures},
                                  .shape = {.channels = width},
                                  .features = layout.sparse_features});
  const LayerId hidden = ops.activate(kHiddenLayer, sums, Op::kSquaredClip);
  const LayerId outputs = ops.dense(kOutputLayer, hidden, layout.buckets);
  graph.heads.push_back({"value", HeadKind::kValue, add_value(graph, outputs, layout)});
  state_purposes(graph);
  return graph;
}

std::optional<int> width_of(const Graph& graph, const Layout& layout) {
  const auto hidden = std::ranges::find(graph.layers, kHiddenLayer, &Layer::name);
  if (layout.has_policy() || hidden == graph.layers.end()) return std::nullopt;
  const int width = hidden->shape.channels;
  if (width % kWidthGrain != 0 || graph != build_graph(layout, width)) return std::nullopt;
  return width;
}

}  // namespace ludus::nnue
