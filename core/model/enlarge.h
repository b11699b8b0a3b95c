#pragma once

#include "core/model/model.h"

namespace ludus {

// A model that gives the same answers as `model`, in a network with more blocks or more filters.
// What is new has random weights, but nothing old reads it until it has been trained.
Model enlarge(const Model& model, const NetworkSettings& settings, std::uint64_t seed);

}  // namespace ludus
