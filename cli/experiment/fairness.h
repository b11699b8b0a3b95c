#pragma once

#include "cli/experiment/trials.h"

namespace ludus::cli {

// Why the runs under `root` are no fair comparison, each reason as a sentence. A folder that holds
// only a model is taken on trust.
std::vector<std::string> doubts_about(const std::vector<Trial>& trials, const Path& root);

}  // namespace ludus::cli
