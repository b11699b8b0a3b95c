#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ludus {

// Variants of a preset to compare; docs/experiments.md describes the file.
struct Experiment {
  struct Variant {
    std::string name;
    std::vector<std::string> overrides;  // As for --set, with the common ones first.
  };

  std::string preset;
  std::string time;  // For each run.
  int seeds = 3;
  int games = 100;  // Between each two runs.
  int visits = 32;
  std::string from{};
  std::vector<std::string> records{};
  std::vector<Variant> variants{};  // In the file's order. The first is the baseline.

  // `place` is named in errors. The settings are not checked. Throws InputError.
  static Experiment parse(std::string_view text, const std::string& place);
};

}  // namespace ludus
