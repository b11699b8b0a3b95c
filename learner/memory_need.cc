#include "learner/memory_need.h"

#include "core/inference/device.h"
#include "core/inference/fusion.h"
#include "core/model/safetensors.h"
#include "core/train/choose_device.h"
#include "core/util/error.h"
#include "core/util/memory.h"

namespace ludus {
namespace {

// A checkpoint holds the weights, their running average, and the optimiser's one or two moments.
constexpr double kCopiesInCheckpoint = 3;
// The trainer's and the last checkpoint's. These are floors, so that nothing that fits is refused.
constexpr double kCopiesInMemory = 8;

}  // namespace

void check_memory(const Preset& preset, const Graph& graph) {
  const double weights = graph.weight_count() * sizeof(float);
  if (kCopiesInCheckpoint * weights > kLargestTensorFile) {
    throw InputError(
        "the network has {:.0f} million weights, too many for a checkpoint of {} GiB; lower "
        "network.filters, network.blocks or network.hidden",
        graph.weight_count() / 1e6, kLargestTensorFile >> 30);
  }
  double activations = 0;
  for (const FusedLayer& layer : fuse(graph).layers)
    activations += layer.shape.size() * sizeof(float);
  const double need = kCopiesInMemory * weights +
                      (choose_device(preset.device).gpu ? 0 : activations * preset.training.batch);
  if (need > usable_memory()) {
    throw InputError(
        "training needs at least {:.1f} GB of memory, and there are {:.1f} GB; lower "
        "network.filters, network.blocks or training.batch",
        need / 1e9, usable_memory() / 1e9);
  }
}

}  // namespace ludus
