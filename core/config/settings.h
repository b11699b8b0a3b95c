#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include "core/config/preset.h"

namespace ludus {

// One key of a preset, bound to its field.
struct Setting {
  std::string key;
  std::variant<int*, double*, bool*, std::string*, std::vector<std::string>*> field;
  double min = 0;
  double max = 0;
  std::vector<std::string> choices{};  // The allowed texts; empty if any text is allowed.

  // The value, as TOML.
  std::string text() const;
};

std::vector<Setting> settings_of(Preset& preset);

// Every setting, as a file that reads back to the same preset.
std::string to_toml(Preset preset);

// The settings that may not change when a run resumes, as TOML values.
std::map<std::string, std::string> fixed_settings(Preset preset);

}  // namespace ludus
