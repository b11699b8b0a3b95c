#pragma once

#include "core/cluster/registry.h"
#include "core/util/process.h"

namespace ludus::cli {

// A free port on loopback, and a new password.
RegistryAddress private_registry(std::string run);

// How to start a Redis there that saves nothing. Writes its settings and its log in `folder`.
Launch redis_launch(const RegistryAddress& registry, const Path& folder);

// From the settings that redis_launch wrote. Throws InputError if they cannot be read.
RegistryAddress read_private_registry(const Path& folder, std::string run);

}  // namespace ludus::cli
