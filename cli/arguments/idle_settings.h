#pragma once

#include "core/config/preset.h"
#include "core/game/encoding.h"

namespace ludus::cli {

// A sentence for each setting that differs from `base` and has no effect beside the others.
std::vector<std::string> idle_settings(const Preset& preset, Preset base, const Layout& layout);

}  // namespace ludus::cli
