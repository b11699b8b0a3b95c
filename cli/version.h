#pragma once

#include <string>

namespace ludus::cli {

// Lines that name the version, commit, back ends and instruction sets. It loads LibTorch.
std::string version_text();

}  // namespace ludus::cli
