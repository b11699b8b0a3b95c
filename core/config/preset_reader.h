#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/config/preset.h"
#include "core/config/settings.h"
#include "core/util/files.h"

namespace ludus {

struct TomlFile {
  std::string text;
  Path source;  // The place named in errors.
};

// Reads TOML, then applies overrides of the form "section.key=value", and then the settings in
// `last`. `source` is the place named in errors, and its stem is the preset's name unless the text
// gives one. Throws InputError.
Preset read_preset(std::string_view text, const Path& source,
                   const std::vector<std::string>& overrides = {},
                   const std::vector<TomlFile>& last = {});

// These throw InputError. `text` is a value as an override gives it.
void assign(const Setting& setting, std::string_view text);
void apply_overrides(Preset& preset, const std::vector<std::string>& overrides);

}  // namespace ludus
