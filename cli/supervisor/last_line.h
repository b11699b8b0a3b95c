#pragma once

#include <string>

#include "core/util/files.h"

namespace ludus::cli {

// The last line of a Ludus process's log, which is its error if it has failed.
std::string last_log_line(const Path& log);

}  // namespace ludus::cli
