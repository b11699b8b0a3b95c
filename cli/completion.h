#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/game/catalog.h"

namespace ludus::cli {

struct Usage {
  std::string command;
  std::vector<std::string> options;
  bool takes_preset;
};

// What the last of `words`, the ones typed after "ludus", could become. Nothing where it is a file.
std::vector<std::string> completions(std::span<const std::string> words,
                                     const std::vector<Usage>& usages, const Catalog& catalog);

}  // namespace ludus::cli
