#include "learner/growth.h"

#include <algorithm>

#include "core/config/stage.h"
#include "core/model/architecture.h"
#include "core/model/enlarge.h"
#include "core/util/hash.h"

namespace ludus {

NetworkSettings network_at(const Preset& preset, std::uint64_t step) {
  const Stage stage = Stages(preset).at(step);
  NetworkSettings network = preset.network;
  network.blocks = stage.blocks;
  network.filters = stage.filters;
  return network;
}

std::optional<Checkpoint> grown(const Checkpoint& checkpoint, const Preset& preset) {
  const bool grows = preset.training.grow_steps > 0 || preset.training.stage_steps > 0;
  const Model& model = checkpoint.model;
  if (!grows || !model.properties.network || checkpoint.progress.warm_start()) return std::nullopt;
  const NetworkSettings& now = *model.properties.network;
  NetworkSettings due = network_at(preset, model.step);
  const bool widens = due.filters > now.filters;
  if (due.blocks <= now.blocks && !widens) return std::nullopt;
  due.blocks = std::max(due.blocks, now.blocks);
  due.filters = std::max(due.filters, now.filters);
  if (build_graph(due, model.encoding->layout()) == model.graph) return std::nullopt;
  // The optimiser's state has the shapes of the narrower network, so a wider one starts it afresh.
  Checkpoint larger{enlarge(model, due, combine(preset.seed, model.step)),
                    widens ? Tensors() : checkpoint.trainer_state, checkpoint.progress};
  larger.trainer_state.insert(larger.model.weights.begin(), larger.model.weights.end());
  return larger;
}

}  // namespace ludus
