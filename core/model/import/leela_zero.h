#pragma once

#include <string_view>

#include "core/model/model.h"

namespace ludus::leela_zero {

// Reads a weights file of version 1. Throws InputError.
Model read(std::string_view text, const Game& game);

}  // namespace ludus::leela_zero
