#pragma once

#include <span>
#include <string_view>

#include "cli/protocols/katago/reporter.h"

namespace ludus::cli::gtp {

// What lz-analyze, kata-analyze and their other forms ask for.
struct AnalysisRequest {
  bool as_leela_zero = false;
  Seconds interval{1};
  bool root_info = false;
  katago::Contents contents{};
  MoveBans bans{};
};

// Reads what follows the command and its colour: an optional interval in centiseconds, then keys
// with their values. Throws InputError.
AnalysisRequest parse_analysis_request(std::string_view command,
                                       std::span<const std::string_view> words, const Game& game,
                                       const katago::Parameters& parameters);

}  // namespace ludus::cli::gtp
