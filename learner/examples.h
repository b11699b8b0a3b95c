#pragma once

#include "core/net/model.h"
#include "core/net/trainer.h"
#include "core/util/random.h"
#include "learner/game_store.h"

namespace ludus {

// Rebuilds the positions, as the model sees them, with their targets. A searched position's value
// is a mean of the searched values from there on and of the result, each weighted `td_lambda`
// times the one before. With `symmetries`, each position is shown in a random one.
Batch make_batch(const std::vector<Sample>& samples, const Model& model, double td_lambda,
                 Rng* symmetries);

// One rank's samples for one step.
struct Part {
  std::vector<Sample> samples{};
  std::uint64_t seed = 0;  // Of the symmetries.
  float share = 1;         // Of all the ranks' samples.
};

// The same in random symmetries, and already on the device.
Batch prepare_batch(const Part& part, const Model& model, double td_lambda, Device device);

}  // namespace ludus
