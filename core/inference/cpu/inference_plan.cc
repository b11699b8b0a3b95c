#include "core/inference/cpu/inference_plan.h"

#include <algorithm>

#include "core/model/architecture.h"

namespace ludus {
namespace {

constexpr int kUnread = -1;

// For each layer, the last layer that reads it on the way to an output.
std::vector<LayerId> last_readers(const Graph& graph, const std::vector<LayerId>& outputs) {
  const auto count = static_cast<LayerId>(graph.layers.size());
  std::vector<LayerId> last(count, kUnread);
  for (const LayerId id : outputs) last[id] = count;
  for (LayerId id = count - 1; id >= 0; --id) {
    if (last[id] == kUnread) continue;
    for (const LayerId source : graph.layers[id].from) last[source] = std::max(last[source], id);
  }
  return last;
}

// Boards that are never negative stay narrow from convolution to convolution. Logits, vectors and
// whatever is read as a vector or a sequence need fp32, and oneDNN cannot go back from there.
std::vector<bool> may_be_narrow(const Graph& graph) {
  std::vector<bool> narrow;
  for (const Layer& layer : graph.layers) {
    narrow.push_back(layer.shape.cells() > 1 && (layer.op == Op::kInput || layer.relu));
    if (layer.op == Op::kDense || layer.op == Op::kGru) narrow[layer.from[0]] = false;
  }
  for (std::size_t id = 0; id < narrow.size(); ++id) {
    const Layer& layer = graph.layers[id];
    if (!layer.from.empty() && !narrow[layer.from[0]]) narrow[id] = false;
    const bool mixed_bias = layer.op == Op::kAddBias && narrow[id] != narrow[layer.from[0]];
    const bool mixed_skip = ends_block(layer) && narrow[id] != narrow[layer.from[1]];
    if (mixed_bias || mixed_skip) return std::vector<bool>(narrow.size(), false);
  }
  return narrow;
}

Storage storage_for(const Model& model, LayerId id, Precision precision) {
  const Layer& layer = model.graph.layers[id];
  if (precision != Precision::kInt8) return {layer.shape, precision};
  const float peak = layer.op == Op::kInput ? 1 : model.calibration->peaks[id];
  return {layer.shape, precision, peak / kLargestByte};
}

}  // namespace

InferencePlan::InferencePlan(const Model& model, Precision precision, HeadKind last_head)
    : layers(model.graph.layers.size()), outputs(model.graph.layers_of(HeadKind::kPolicy)) {
  const Graph& graph = model.graph;
  outputs.push_back(graph.layers_of(last_head).front());
  const std::vector<LayerId> last = last_readers(graph, outputs);
  const std::vector<bool> narrow = may_be_narrow(graph);
  std::vector<LayerId> busy_until;
  for (LayerId id = 0; id < std::ssize(layers); ++id) {
    if (last[id] == kUnread) continue;
    const Layer& layer = graph.layers[id];
    const bool overwrites_skip =
        ends_block(layer) && last[layer.from[1]] == id && layer.from[0] != layer.from[1];
    const auto unused =
        std::ranges::find_if(busy_until, [id](LayerId until) { return until < id; });
    const int buffer = overwrites_skip ? layers[layer.from[1]].buffer
                                       : static_cast<int>(unused - busy_until.begin());
    if (buffer == std::ssize(busy_until)) busy_until.emplace_back();
    busy_until[buffer] = last[id];
    layers[id] = {buffer, storage_for(model, id, narrow[id] ? precision : Precision::kFp32)};
  }
  buffers = static_cast<int>(busy_until.size());
}

}  // namespace ludus
