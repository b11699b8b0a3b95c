#pragma once

#include <map>
#include <string_view>

namespace ludus {

// Files that are built into the program, by name. CMake's ludus_embed defines a function that gives
// them.
using EmbeddedFiles = std::map<std::string_view, std::string_view>;

}  // namespace ludus
