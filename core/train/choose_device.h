#pragma once

#include <string_view>

#include "core/inference/device.h"

namespace ludus {

// Reads "cpu", "cuda" or "auto". The GPU is the one that LOCAL_RANK names, or else the first.
// Throws InputError for another word, and if "cuda" asks for a GPU that is not there.
Device choose_device(std::string_view name);

// Loading LibTorch takes seconds, so a process asks this first.
bool has_nvidia_driver();

}  // namespace ludus
