#pragma once

#include "core/game/game.h"
#include "ludus/v1/games.pb.h"

namespace ludus {
class PlayHandler;
}

namespace ludus::hosting {

// As SearchGamesRequest describes. Case does not matter.
bool matches(const v1::HostedGame& game, const Game& rules, std::string_view query);

v1::ExportGamesResponse export_games(const v1::SearchGamesResponse& found, const PlayHandler& play);

}  // namespace ludus::hosting
