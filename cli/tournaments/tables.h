#pragma once

#include "cli/output.h"
#include "cli/tournaments/folder.h"

namespace ludus::cli {

// The rating list with its cross table, the strongest first.
std::string to_table(const Standings& standings);
// `players` in the order given, and `pairings`.
Json to_json(const Standings& standings);

}  // namespace ludus::cli
