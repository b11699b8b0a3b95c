#pragma once

#include "core/records/format.h"

namespace ludus::chess {

// A table with a game in each row, under a column named "pgn" or "moves".
std::shared_ptr<const RecordFormat> make_csv_format();

}  // namespace ludus::chess
