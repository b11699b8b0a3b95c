#pragma once

#include "cli/runs/run_summary.h"

namespace ludus::cli {

// A run's learning curves, as one page that loads nothing and runs no script.
std::string report_page(const RunSummary& summary, const std::vector<v1::RunStatus>& history);

}  // namespace ludus::cli
