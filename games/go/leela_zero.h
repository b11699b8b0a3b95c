#pragma once

#include "core/model/model.h"

namespace ludus::go {

// The model as a Leela Zero weights file. Throws InputError unless it has that program's design.
std::string to_leela_zero(const Model& model);

}  // namespace ludus::go
