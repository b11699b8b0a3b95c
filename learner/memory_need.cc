#include "learner/memory_need.h"

#include "core/config/stage.h"
#include "core/inference/device.h"
#include "core/inference/fusion.h"
#include "core/model/architecture.h"
#include "core/model/safetensors.h"
#include "core/train/choose_device.h"
#include "core/util/error.h"
#include "learner/growth.h"

namespace ludus {
namespace {

// A checkpoint holds the weights, their running average, and the optimiser's one or two moments.
constexpr double kCopiesInCheckpoint = 3;
// The trainer's and the last checkpoint's. These are floors, so that nothing that fits is refused.
constexpr double kCopiesInMemory = 8;

// Gradients and the layers that are fused away take about this much more than the floor.
constexpr double kUsualOverFloor = 3;

bool fits_a_file(const Graph& graph) {
  return kCopiesInCheckpoint * graph.weight_count() * sizeof(float) <= kLargestTensorFile;
}

double least_need(const Preset& preset, const Graph& graph, int batch) {
  double activations = 0;
  for (const FusedLayer& layer : fuse(graph).layers) activations += layer.shape.size();
  return sizeof(float) * (kCopiesInMemory * graph.weight_count() +
                          (choose_device(preset.device).gpu ? 0 : activations * batch));
}

}  // namespace

std::optional<std::string> fit_stages(Preset& preset, const Game& game, double memory) {
  const Layout& layout = game.encoding(preset.network.encoding).layout();
  for (int number = 1; preset.training.stage_steps > 0 && number <= preset.training.max_stage;
       ++number) {
    const std::uint64_t step = Stages(preset).first_step(number);
    const Graph graph = build_graph(network_at(preset, step), layout);
    const double need = kUsualOverFloor * least_need(preset, graph, Stages(preset).at(step).batch);
    if (need <= memory && fits_a_file(graph)) continue;
    preset.training.max_stage = number - 1;
    return fmt::format(
        "The run stops growing before step {}, where it would need about {:.1f} GB of the {:.1f} "
        "GB of memory.",
        step, need / 1e9, memory / 1e9);
  }
  return std::nullopt;
}

void check_memory(const Preset& preset, const Graph& graph) {
  if (!fits_a_file(graph)) {
    throw InputError(
        "the network has {:.0f} million weights, too many for a checkpoint of {} GiB; lower "
        "network.filters, network.blocks or network.hidden",
        graph.weight_count() / 1e6, kLargestTensorFile >> 30);
  }
  const double need = least_need(preset, graph, preset.training.batch);
  if (need > usable_memory()) {
    throw InputError(
        "training needs at least {:.1f} GB of memory, and there are {:.1f} GB; lower "
        "network.filters, network.blocks or training.batch",
        need / 1e9, usable_memory() / 1e9);
  }
}

}  // namespace ludus
