#pragma once

#include "core/config/preset.h"
#include "core/run/checkpoint.h"

// A small network learns faster at first, so a run may start with few blocks and filters.
namespace ludus {

// The preset's network, with the blocks and filters that are due by this step.
NetworkSettings network_at(const Preset& preset, std::uint64_t step);

// Adds the blocks and filters that are due, which at first change no output. Nothing if none is, or
// if the run started from a model.
std::optional<Checkpoint> grown(const Checkpoint& checkpoint, const Preset& preset);

}  // namespace ludus
