#include "cli/arguments/preset.h"

#include "cli/arguments/idle_settings.h"
#include "core/arena/anchor.h"
#include "core/config/preset_reader.h"
#include "core/data/batches.h"
#include "core/model/architecture.h"
#include "core/players/player_spec.h"
#include "core/records/sources.h"
#include "core/util/embed.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"

namespace ludus {
const EmbeddedFiles& shipped_presets();  // NOLINT(misc-use-internal-linkage): generated
}

namespace ludus::cli {
namespace {

std::string text_of(const std::string& name) {
  std::error_code ignored;
  if (std::filesystem::exists(name, ignored) && !std::filesystem::is_directory(name, ignored))
    return read_toml_file(name);
  if (const auto found = shipped_presets().find(name + ".toml"); found != shipped_presets().end())
    return std::string(found->second);
  throw InputError("{} is neither a file nor a preset that ships; did you mean {}?", quote(name),
                   nearest(name, shipped_preset_names()));
}

}  // namespace

std::string read_toml_file(const std::string& file) {
  std::string text;
  for_each_file(file, [&](Input& input) {
    text = input.ahead(Input::kFurthestAhead);
    if (text.size() == Input::kFurthestAhead)
      throw InputError("{}: a preset must be under 64 KiB", input.name());
  });
  return text;
}

std::vector<std::string> shipped_preset_names() {
  std::vector<std::string> names;
  for (const auto& [file, text] : shipped_presets()) names.push_back(Path(file).stem());
  return names;
}

void check_players(const Preset& preset, const Game& game) {
  for (const std::string& anchor : preset.gate.anchors) Anchor::parse(anchor, game);
  const PlayerSpec::Keys hints = {{"device", std::string(name_of(preset.device))}};
  if (!preset.self_play.teacher.empty())
    at_place("self_play.teacher", [&] { parse_player(preset.self_play.teacher, game, hints); });
  if (!preset.records.teacher.empty())
    at_place("records.teacher", [&] { parse_player(preset.records.teacher, game, hints); });
  ExampleOptions::of(preset, game);
}

void PresetArguments::declare(Arguments& arguments) {
  const std::string help = "A TOML file, or one of " + join(shipped_preset_names(), ", ");
  name.empty() ? arguments.required("preset", name, help)
               : arguments.optional("preset", name, help);
  arguments.repeated("--set", overrides, "Override a setting: section.key=value");
  arguments.repeated(
      "--overrides", overrides_files,
      "A TOML file of settings that override the preset, --set and earlier such files");
}

Preset PresetArguments::load(const Catalog& catalog) const {
  std::vector<TomlFile> last;
  for (const std::string& file : overrides_files) {
    if (std::error_code ignored; std::filesystem::is_directory(file, ignored))
      throw InputError("--overrides takes a file, and {} is a folder", printable(file));
    last.push_back({read_toml_file(file), file});
  }
  Preset preset = read_preset(text_of(name), name, overrides, last);
  const Layout& layout = at_place(printable(name), [&] {
    const Layout& found = catalog.game(preset.game).encoding(preset.network.encoding).layout();
    build_graph(preset.network, found);
    return std::cref(found);
  });
  // The user answers only for what differs from the preset that ships under that name.
  const auto shipped = shipped_presets().find(preset.name + ".toml");
  const Preset base =
      shipped == shipped_presets().end() ? Preset() : read_preset(shipped->second, name);
  for (const std::string& warning : idle_settings(preset, base, layout)) log::warn("{}", warning);
  return preset;
}

}  // namespace ludus::cli
