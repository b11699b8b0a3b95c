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

}  // namespace ludus
