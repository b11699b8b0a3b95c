#include "core/inference/cpu/storage_plan.h"

#include <algorithm>
#include <cmath>

#include "core/model/operations.h"
#include "core/util/assert.h"

namespace ludus {
namespace {

constexpr int kUnread = -1;

// For each layer, the last layer that reads it on the way to an output.
std::vector<LayerId> last_readers(const FusedGraph& graph, const std::vector<LayerId>& outputs) {
  const auto count = static_cast<LayerId>(graph.layers.size());
  std::vector<LayerId> last(count, kUnread);
  for (const LayerId id : outputs) last[id] = count;
  for (LayerId id = count - 1; id >= 0; --id) {
    if (last[id] == kUnread) continue;
    const FusedLayer& layer = graph.layers[id];
    for (const LayerId source : layer.from) last[source] = std::max(last[source], id);
    if (layer.skip) last[*layer.skip] = std::max(last[*layer.skip], id);
  }
  return last;
}

bool is_smooth_activation(const Layer& layer) { return operation_of(layer.op).lowest.has_value(); }

// Dense layers, GRUs and embeddings read fp32. A convolution cannot write a narrower type than it
// reads, and it adds its skip in the type that it writes.
std::vector<bool> may_be_narrow(const FusedGraph& graph) {
  std::vector<bool> narrow;
  for (const FusedLayer& layer : graph.layers) {
    narrow.push_back(layer.shape.cells() > 1 &&
                     (layer.op == Op::kInput || layer.relu || is_smooth_activation(layer)));
    if (layer.op == Op::kDense || layer.op == Op::kGru || layer.op == Op::kEmbedding)
      narrow[layer.from[0]] = false;
  }
  for (std::size_t id = 0; id < narrow.size(); ++id) {
    const FusedLayer& layer = graph.layers[id];
    const bool skip_fits =
        !layer.skip || (narrow[*layer.skip] && !is_smooth_activation(graph.layers[*layer.skip]));
    if (layer.op == Op::kConv && !(narrow[layer.from[0]] && skip_fits)) narrow[id] = false;
  }
  return narrow;
}

}  // namespace

std::vector<Storage> choose_storage(const FusedGraph& graph, Precision precision,
                                    const std::optional<Calibration>& calibration) {
  LUDUS_ASSERT(precision != Precision::kInt8 || calibration);
  const std::vector<bool> narrow = may_be_narrow(graph);
  const Precision stored = precision == Precision::kInt16 ? Precision::kFp32 : precision;
  std::vector<Storage> all;
  for (const FusedLayer& layer : graph.layers) {
    Storage storage{layer.shape, narrow[all.size()] ? stored : Precision::kFp32};
    if (storage.precision == Precision::kInt8) {
      const float lowest = operation_of(layer.op).lowest.value_or(0);
      const float peak = layer.op == Op::kInput ? 1 : calibration->peaks[layer.last];
      storage.unit = (peak - lowest) / kLargestByte;
      storage.zero = static_cast<int>(std::lround(-lowest / storage.unit));
    }
    all.push_back(storage);
  }
  return all;
}

std::vector<int> assign_buffers(const FusedGraph& graph, const std::vector<Storage>& storage,
                                const std::vector<LayerId>& outputs) {
  const std::vector<LayerId> last = last_readers(graph, outputs);
  std::vector<int> buffers(graph.layers.size(), kNoBuffer);
  std::vector<LayerId> busy_until;
  for (LayerId id = 0; id < std::ssize(buffers); ++id) {
    if (last[id] == kUnread) continue;
    const FusedLayer& layer = graph.layers[id];
    const LayerId skip = layer.skip.value_or(id);
    const bool overwrites_skip = layer.op == Op::kConv && last[skip] == id &&
                                 skip != layer.from[0] &&
                                 storage[skip].precision == storage[id].precision;
    const auto unused =
        std::ranges::find_if(busy_until, [id](LayerId until) { return until < id; });
    buffers[id] = overwrites_skip ? buffers[skip] : static_cast<int>(unused - busy_until.begin());
    if (buffers[id] == std::ssize(busy_until)) busy_until.emplace_back();
    busy_until[buffers[id]] = last[id];
  }
  return buffers;
}

}  // namespace ludus
