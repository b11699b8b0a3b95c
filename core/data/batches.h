#pragma once

#include "core/config/preset.h"
#include "core/data/replay_buffer.h"
#include "core/model/model.h"
#include "core/train/trainer.h"
#include "core/util/random.h"

namespace ludus {

// How values are learned. By default, from every game's result.
struct ValueTargetOptions {
  static ValueTargetOptions of(const Preset& preset) {
    return {preset.replay.td_lambda, preset.records.value_weight};
  }

  // A searched position's value is a mean of the searched values from there on and of the result,
  // each weighted this many times the one before.
  double td_lambda = 1;
  double records_weight = 1;  // Of a position from records, against one from self-play.
};

// Rebuilds the positions, as the model sees them, with their targets. With `symmetries`, each
// position is shown in a random one.
Batch make_batch(const std::vector<Sample>& samples, const Model& model, ValueTargetOptions targets,
                 Rng* symmetries);

// One rank's samples for one step.
struct Shard {
  std::vector<Sample> samples{};
  std::uint64_t seed = 0;  // Of the symmetries.
  float share = 1;         // Of all the ranks' samples.
};

// The same in random symmetries, and already on the device.
Batch prepare_batch(const Shard& part, const Model& model, ValueTargetOptions targets,
                    Device device);

}  // namespace ludus
