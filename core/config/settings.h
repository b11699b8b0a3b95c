#pragma once

#include <functional>
#include <map>
#include <string>
#include <variant>
#include <vector>

#include "core/config/preset.h"
#include "core/util/text.h"

namespace ludus {

// A field of any enum that is a Choice.
struct ChoiceField {
  template <Choice Enum>
  ChoiceField(Enum* field)  // NOLINT(google-explicit-constructor): it stands for the pointer
      : names(split(kNames<Enum>)),
        get([field] { return name_of(*field); }),
        set([field](std::ptrdiff_t index) { *field = static_cast<Enum>(index); }) {}

  std::vector<std::string_view> names;
  std::function<std::string_view()> get;
  std::function<void(std::ptrdiff_t)> set;
};

// One key of a preset, bound to its field.
struct Setting {
  std::string key;
  std::variant<int*, double*, bool*, std::string*, std::vector<std::string>*, ChoiceField> field;
  double min = 0;
  double max = 0;

  // The value, as TOML.
  std::string text() const;
};

std::vector<Setting> settings_of(Preset& preset);
// Their keys lack the name of the section.
std::vector<Setting> settings_of(NetworkSettings& network);

// Every setting, as a file that reads back to the same preset.
std::string to_toml(Preset preset);

// The settings that may not change when a run resumes, as TOML values.
std::map<std::string, std::string> fixed_settings(Preset preset);

}  // namespace ludus
