#pragma once

#include "core/players/net_player.h"

namespace ludus::cli::gtp {

// The answer to kata-raw-nn. `symmetries` is "all" or one of KataGo's numbers. Throws InputError.
std::string raw_outputs(const RunningModel& net, const Line& line, std::string_view symmetries);

}  // namespace ludus::cli::gtp
