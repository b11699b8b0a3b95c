#pragma once

#include "core/config/preset.h"
#include "core/game/game.h"
#include "core/model/graph.h"
#include "core/util/memory.h"

namespace ludus {

// Throws InputError, with what to lower, if training this network cannot fit the memory or its
// checkpoint cannot fit a file.
void check_memory(const Preset& preset, const Graph& graph);

// Lowers training.max_stage to the last stage that fits the memory, and says so if it has to.
std::optional<std::string> fit_stages(Preset& preset, const Game& game,
                                      double memory = usable_memory());

}  // namespace ludus
