#pragma once

#include "core/net/model.h"
#include "core/net/precision.h"
#include "learner/game_store.h"
#include "ludus/v1/registry.pb.h"

namespace ludus {

// Measures the model on up to `count` positions, spread evenly over a range of a held-out pool.
v1::Accuracy validate(const SharedModel& model, const GameStore& store, Pool pool,
                      GameStore::Range range, int count, Precision precision, int threads);

}  // namespace ludus
