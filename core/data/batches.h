#pragma once

#include "core/config/preset.h"
#include "core/data/replay_buffer.h"
#include "core/model/model.h"
#include "core/train/trainer.h"
#include "core/util/random.h"

namespace ludus {

// How value targets are made. By default, the target is the game's result.
struct ValueTargetOptions {
  static ValueTargetOptions of(const Preset& preset) {
    return {preset.replay.td_lambda, preset.records.value_weight};
  }

  // TD(lambda): the target is a weighted mean of the searched values that follow and of the result,
  // and each has this many times the weight of the one before.
  double td_lambda = 1;
  double records_weight = 1;  // The value loss's weight for records, where self-play has 1.
};

// Rebuilds the positions, as the model sees them, with their targets. With `symmetries`, each
// position is shown in a random one.
Batch make_batch(const std::vector<Sample>& samples, const Model& model, ValueTargetOptions targets,
                 Rng* symmetries);

// One rank's samples for one step.
struct Shard {
  std::vector<Sample> samples{};
  std::uint64_t seed = 0;  // Chooses the symmetries.
  float share = 1;         // This rank's fraction of the whole batch.
};

// Makes a shard's batch with random symmetries, and uploads it to the device.
Batch prepare_batch(const Shard& part, const Model& model, ValueTargetOptions targets,
                    Device device);

}  // namespace ludus
