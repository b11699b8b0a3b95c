#pragma once

#include "core/run/run_folder.h"

namespace ludus::cli {

// Several runs' curves over core-hours, with the settings in which they differ, as one page.
// Throws InputError if a folder holds no run.
std::string comparison_page(const std::vector<RunFolder>& runs);

}  // namespace ludus::cli
