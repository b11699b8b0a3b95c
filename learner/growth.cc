#include "learner/growth.h"

#include <algorithm>
#include <cmath>

#include "core/model/architecture.h"
#include "core/util/hash.h"

namespace ludus {
namespace {

constexpr int kFirstBlocks = 2;

}  // namespace

NetworkSettings network_at(const Preset& preset, std::uint64_t step) {
  NetworkSettings network = preset.network;
  if (const double steps = preset.training.grow_steps; steps > 0)
    network.blocks =
        std::min(network.blocks, kFirstBlocks + static_cast<int>(std::sqrt(step / steps)));
  return network;
}

std::optional<Checkpoint> grown(const Checkpoint& checkpoint, const Preset& preset) {
  if (preset.training.grow_steps == 0 || checkpoint.progress.warm_start()) return std::nullopt;
  const Model& model = checkpoint.model;
  const NetworkSettings due = network_at(preset, model.step);
  if (due.blocks <= blocks_in(model.graph)) return std::nullopt;
  Checkpoint larger{Model::untrained(*model.game, due, combine(preset.seed, model.step)),
                    checkpoint.trainer_state, checkpoint.progress};
  larger.model.step = model.step;
  larger.model.teacher = model.teacher;
  larger.model.split_rule = model.split_rule;
  for (const Parameter& parameter : larger.model.graph.parameters()) {
    if (parameter.ends_branch && parameter.role == Parameter::Role::kScale)
      std::ranges::fill(larger.model.weights.at(parameter.name).values, 0.0F);
  }
  for (const auto& [name, tensor] : model.weights) larger.model.weights.at(name) = tensor;
  larger.trainer_state.insert(larger.model.weights.begin(), larger.model.weights.end());
  return larger;
}

}  // namespace ludus
