#pragma once

#include "core/config/preset.h"
#include "core/records/format.h"

namespace ludus {

// Marks the game as skipped if it is of another game, or if the settings leave it out. An empty
// `game` takes any.
void apply_filters(FoundGame& found, std::string_view game, const RecordSettings& settings);

}  // namespace ludus
