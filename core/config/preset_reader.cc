#include "core/config/preset_reader.h"

#include <algorithm>

#include "core/config/settings.h"
#include "core/config/toml_text.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

// A value as it was written. An override has no type of its own, so it may be read in several ways.
struct Value {
  std::optional<double> number;
  std::optional<bool> flag;
  std::optional<std::string> text;
  std::optional<std::vector<std::string>> list{};
};

double checked_number(const Setting& setting, const Value& value) {
  if (!value.number || std::isnan(*value.number))
    throw InputError("{} must be a number", setting.key);
  if (*value.number < setting.min || *value.number > setting.max) {
    throw InputError("{} must be from {} to {}, not {}", setting.key, setting.min, setting.max,
                     *value.number);
  }
  return *value.number;
}

void store(const Setting& setting, const Value& value, double* field) {
  *field = checked_number(setting, value);
}

void store(const Setting& setting, const Value& value, int* field) {
  const double number = checked_number(setting, value);
  if (number != std::floor(number)) throw InputError("{} must be a whole number", setting.key);
  *field = static_cast<int>(number);
}

void store(const Setting& setting, const Value& value, bool* field) {
  if (!value.flag) throw InputError("{} must be true or false", setting.key);
  *field = *value.flag;
}

void store(const Setting& setting, const Value& value, std::string* field) {
  if (!value.text) throw InputError("{} must be text in quotes", setting.key);
  *field = *value.text;
}

void store(const Setting& setting, const Value& value, const ChoiceField& field) {
  std::string name;
  store(setting, value, &name);
  const auto found = std::ranges::find(field.names, name);
  if (found == field.names.end()) {
    throw InputError("{} must be one of {}, not {}", setting.key,
                     join({field.names.begin(), field.names.end()}, ", "), quote(name));
  }
  field.set(found - field.names.begin());
}

void store(const Setting& setting, const Value& value, std::vector<std::string>* field) {
  if (!value.list)
    throw InputError(R"({} must be a list of texts, such as ["random", "easy"])", setting.key);
  *field = *value.list;
}

std::optional<std::vector<std::string>> texts_in(const toml::array* array) {
  if (!array) return std::nullopt;
  std::vector<std::string> texts;
  for (const toml::node& element : *array) {
    if (!element.is_string()) return std::nullopt;
    texts.push_back(*element.value<std::string>());
  }
  return texts;
}

// Suggests a setting of the same name in another section before any similar spelling.
std::string likeliest_key(const std::vector<Setting>& settings, std::string_view key) {
  const auto leaf = [](std::string_view name) { return name.substr(name.rfind('.') + 1); };
  std::vector<std::string> all;
  std::vector<std::string> same_leaf;
  for (const Setting& setting : settings) {
    all.push_back(setting.key);
    if (leaf(setting.key) == leaf(key)) same_leaf.push_back(setting.key);
  }
  return nearest(key, same_leaf.empty() ? all : same_leaf);
}

void set(const std::vector<Setting>& settings, std::string_view key, const Value& value) {
  const auto setting = std::ranges::find(settings, key, &Setting::key);
  if (setting == settings.end()) {
    throw InputError("unknown setting {}; did you mean {}?", quote(key),
                     likeliest_key(settings, key));
  }
  std::visit([&](const auto& field) { store(*setting, value, field); }, setting->field);
}

void read_table(const toml::table& table, const std::string& prefix,
                const std::vector<Setting>& settings, const std::string& source) {
  for (const auto& [name, node] : table) {
    const std::string key = prefix + std::string(name.str());
    if (const toml::table* inner = node.as_table()) {
      read_table(*inner, key + '.', settings, source);
      continue;
    }
    const Value value{node.value<double>(), node.value_exact<bool>(), node.value<std::string>(),
                      texts_in(node.as_array())};
    at_place(fmt::format("{}:{}", source, node.source().begin.line),
             [&] { set(settings, key, value); });
  }
}

void read_toml(std::string_view text, const Path& source, Preset& preset) {
  const std::string place = printable(source.string());
  read_table(parse_toml(text, place), "", settings_of(preset), place);
}

Value untyped_value(std::string_view text) {
  Value value{.number = parse_number<double>(replace_all(text, "_", ""))};
  if (text == "true" || text == "false") value.flag = text == "true";
  const bool quoted = text.size() >= 2 && text.front() == '"' && text.back() == '"';
  value.text = quoted ? text.substr(1, text.size() - 2) : text;
  try {
    value.list = texts_in(parse_toml("list = " + std::string(text))["list"].as_array());
  } catch (const toml::parse_error&) {
    value.list.reset();
  }
  return value;
}

void check_whole(const Preset& preset) {
  if (preset.game.empty()) throw InputError("the setting game is missing");
  if (preset.name.empty() || preset.name != printable(preset.name) || contains(preset.name, "/") ||
      preset.name.starts_with('.')) {
    throw InputError("the name {} cannot name a run folder", quote(preset.name));
  }
  if (preset.replay.min_window > preset.replay.max_window)
    throw InputError("replay.min_window is above replay.max_window");
  if (preset.training.batch % preset.network.positions_per_sample() != 0) {
    throw InputError("for an nnue, training.batch must be a multiple of {}",
                     preset.network.positions_per_sample());
  }
  if (!preset.replay.teacher_network.empty() && preset.network.kind != NetworkKind::kNnue)
    throw InputError("replay.teacher_network can only teach an nnue");
  if (preset.gateway.visits > preset.gateway.max_visits)
    throw InputError("gateway.visits is above gateway.max_visits");
  if (preset.gates_on_loss() && preset.replay.held_out == 0) {
    throw InputError("gating on held-out loss needs replay.held_out above 0");
  }
  if (preset.training.schedule == RateSchedule::kCosine && preset.training.steps == 0 &&
      (preset.training.epochs == 0 || preset.plays_itself())) {
    throw InputError("a cosine schedule needs training.steps, or training.epochs of records");
  }
}

}  // namespace

void assign(const Setting& setting, std::string_view text) {
  set({setting}, setting.key, untyped_value(text));
}

void apply_overrides(Preset& preset, const std::vector<std::string>& overrides) {
  const std::vector<Setting> settings = settings_of(preset);
  for (const std::string_view assignment : overrides) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos)
      throw InputError("--set {}: expected section.key=value", quote(assignment));
    at_place("--set", [&] {
      set(settings, trim(assignment.substr(0, equals)),
          untyped_value(trim(assignment.substr(equals + 1))));
    });
  }
}

Preset read_preset(std::string_view text, const Path& source,
                   const std::vector<std::string>& overrides, const std::vector<TomlFile>& last) {
  Preset preset{.name = source.stem()};
  read_toml(text, source, preset);
  apply_overrides(preset, overrides);
  for (const TomlFile& file : last) read_toml(file.text, file.source, preset);
  at_place(printable(source.string()), [&] { check_whole(preset); });
  return preset;
}

}  // namespace ludus
