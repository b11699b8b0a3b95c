#include "core/inference/fusion.h"

#include "core/model/operations.h"

namespace ludus {
namespace {

std::vector<int> count_readers(const Graph& graph) {
  std::vector<int> readers(graph.layers.size());
  for (const Layer& layer : graph.layers) {
    for (const LayerId source : layer.from) ++readers[source];
  }
  for (const Head& head : graph.heads) ++readers[head.layer];
  return readers;
}

// `next` alone reads the fused layer `id`, as its first source. Returns false if it does not fit.
bool absorb(FusedGraph& graph, LayerId id, const Layer& next) {
  FusedLayer& layer = graph.layers[id];
  const bool has_weights = operation_of(layer.op).kind == Operation::Kind::kLinear;
  const bool takes_skip = has_weights || layer.op == Op::kNorm || layer.op == Op::kMultiply;
  if (layer.op == Op::kInput || layer.dropout > 0) return false;
  if (next.op == Op::kDropout) {
    layer.dropout = next.dropout;
  } else if (next.op == Op::kRelu && (takes_skip || layer.op == Op::kAdd)) {
    layer.relu = true;
  } else if (next.op == Op::kAdd && takes_skip && !layer.skip && !layer.relu && next.from[1] < id &&
             graph.shape_of(next.from[1]) == layer.shape) {
    layer.skip = next.from[1];
  } else if (next.op == Op::kNorm && has_weights && !layer.norm && !layer.skip && !layer.relu) {
    layer.norm = next;
  } else {
    return false;
  }
  return true;
}

}  // namespace

FusedGraph fuse(const Graph& graph) {
  const std::vector<int> readers = count_readers(graph);
  FusedGraph fused{.heads = graph.heads};
  std::vector<LayerId> fused_ids;
  for (Layer layer : graph.layers) {
    const bool is_only_reader = !layer.from.empty() && readers[layer.from[0]] == 1;
    for (LayerId& source : layer.from) source = fused_ids[source];
    const bool absorbed = is_only_reader && absorb(fused, layer.from[0], layer);
    const LayerId id = absorbed ? layer.from[0] : static_cast<LayerId>(fused.layers.size());
    if (!absorbed) fused.layers.push_back({std::move(layer)});
    fused.layers[id].last = static_cast<LayerId>(fused_ids.size());
    fused_ids.push_back(id);
  }
  for (Head& head : fused.heads) head.layer = fused_ids[head.layer];
  return fused;
}

}  // namespace ludus
