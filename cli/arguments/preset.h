#pragma once

#include "cli/command.h"
#include "core/config/preset.h"

namespace ludus::cli {

// As UTF-8, however an editor saved it. Throws InputError.
std::string read_toml_file(const std::string& file);

std::vector<std::string> shipped_preset_names();

// Throws InputError if an anchor or a teacher cannot be made.
void check_players(const Preset& preset, const Game& game);

// A preset and its overrides, as a command takes them.
struct PresetArguments {
  std::string name;  // The argument is optional if this is set beforehand.
  std::vector<std::string> overrides{};
  std::vector<std::string> overrides_files{};

  void declare(Arguments& arguments);
  // Throws InputError unless its game and network can be built. Warns of settings that have no
  // effect.
  Preset load(const Catalog& catalog) const;
};

}  // namespace ludus::cli
