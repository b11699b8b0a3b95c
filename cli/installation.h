#pragma once

#include <string>
#include <vector>

#include "core/util/files.h"

namespace ludus::cli {

// The programs that Ludus starts. The defaults are those of a build from source.
struct Installation {
  std::vector<std::string> ludus{own_executable()};
  std::string redis_server = "redis-server";
};

// The Python package sets this before it runs a command.
Installation& installation();

// The words that run Ludus with these arguments.
std::vector<std::string> ludus_command(const std::vector<std::string>& arguments);

}  // namespace ludus::cli
