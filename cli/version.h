#pragma once

#include <string>

namespace ludus {

// cmake/Commit.cmake writes it.
std::string_view version_and_commit();

}  // namespace ludus

namespace ludus::cli {

// Lines that name the version, commit, back ends and instruction sets. It loads LibTorch.
std::string version_text();

}  // namespace ludus::cli
