#pragma once

#include <optional>
#include <string_view>

#include "core/game/state.h"
#include "core/search/analysis.h"

namespace ludus {

// Reads one line of kata-analyze or lz-analyze, for the side to move. Parts that it does not know
// or that make no sense are left out. Nothing if no move is left.
std::optional<Analysis> read_gtp_report(std::string_view line, const State& state, int cells,
                                        bool in_ten_thousandths);

}  // namespace ludus
