#pragma once

#include "games/chess/pgn_syntax.h"

namespace ludus::chess {

std::shared_ptr<const RecordFormat> make_pgn_format();

}  // namespace ludus::chess
