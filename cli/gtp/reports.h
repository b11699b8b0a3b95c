#pragma once

#include "core/game/state.h"
#include "core/search/analysis.h"

// What GTP clients are told about a position.
namespace ludus::cli::gtp {

enum class Dialect { kLeelaZero, kKataGo, kKataGoWithOwnership };

// One line of "info move …". KataGo's lead and ownership are estimated by random playouts.
std::string analysis_line(const State& state, const Analysis& analysis, Dialect dialect);

// The stones that playouts mostly capture, or the rest.
std::string stones_by_status(const State& state, bool dead);
// Such as "B+3.5", with those stones removed.
std::string final_score(const State& state);

}  // namespace ludus::cli::gtp
