#pragma once

#include "cli/protocols/gtp/analysis_request.h"
#include "core/game/state.h"
#include "core/players/player.h"
#include "core/search/analysis.h"

// What GTP clients are told about a position.
namespace ludus::cli::gtp {

// A report as one line of "info move …".
std::string analysis_line(const Json& report, const AnalysisRequest& request);

// `status` is "alive", "dead" or "seki". Throws InputError for any other.
std::string stones_by_status(const State& state, const Player& player, std::string_view status);
// Such as "B+3.5", without the dead stones. `komi` overrules the position's own.
std::string final_score(const State& state, Player& player, double komi);
// Every move except the pass, while the opponent has dead stones on the board; otherwise empty.
MoveList cleanup_moves(const State& state, const Player& player);

}  // namespace ludus::cli::gtp
