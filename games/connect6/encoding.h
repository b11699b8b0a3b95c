#pragma once

#include "core/game/encoding.h"

namespace ludus::connect6 {

std::unique_ptr<Encoding> make_window_encoding(Grid grid);

}  // namespace ludus::connect6
