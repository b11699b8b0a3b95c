#pragma once

#include "core/records/format.h"

namespace ludus::othello {

// The .wtb files of the French Othello Federation's database. Players and tournaments go by their
// numbers.
std::shared_ptr<const RecordFormat> make_wthor_format();

}  // namespace ludus::othello
