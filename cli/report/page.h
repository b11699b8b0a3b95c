#pragma once

#include "cli/runs/run_summary.h"

namespace ludus::cli {

// A page that loads nothing, and draws its charts by itself. The title is text, and the body is
// HTML.
std::string html_page(std::string_view title, std::string_view body);

// A run's learning curves.
std::string report_page(const RunSummary& summary, const std::vector<v1::RunStatus>& history,
                        const std::vector<v1::RunStart>& starts = {});

}  // namespace ludus::cli
