#include "core/config/experiment.h"

#include <algorithm>
#include <sstream>

#include "core/config/toml_text.h"
#include "core/util/clock.h"

namespace ludus {
namespace {

constexpr std::size_t kMostRuns = 100;

std::string text_in(const toml::node& node) {
  if (!node.is_string()) throw InputError("it must be text in quotes");
  return *node.value<std::string>();
}

int number_in(const toml::node& node, int least, int most) {
  const auto number = node.value_exact<std::int64_t>();
  if (!number || *number < least || *number > most)
    throw InputError("it must be a whole number from {} to {}", least, most);
  return static_cast<int>(*number);
}

const toml::table& table_in(const toml::node& node) {
  if (!node.is_table()) throw InputError("it must be a table");
  return *node.as_table();
}

void add_overrides(const toml::table& table, const std::string& prefix,
                   std::vector<std::string>& overrides) {
  for (const auto& [name, node] : table) {
    const std::string key = prefix + std::string(name.str());
    if (key == "seed" || key == "name") throw InputError("each run gets its own {}", key);
    if (node.is_table()) {
      add_overrides(*node.as_table(), key + '.', overrides);
      continue;
    }
    std::ostringstream value;
    if (node.is_string()) {
      value << '"' << text_in(node) << '"';
    } else {
      node.visit([&](const auto& typed) { value << typed; });
    }
    overrides.push_back(key + '=' + value.str());
  }
}

// A variant's name is part of a folder's and of a Kubernetes namespace's.
std::vector<Experiment::Variant> read_variants(const toml::table& table) {
  std::vector<std::pair<toml::source_position, Experiment::Variant>> placed;
  for (const auto& [key, node] : table) {
    Experiment::Variant variant{std::string(key.str()), {}};
    if (variant.name.empty() || variant.name.size() > 40 || variant.name[0] == '-' ||
        !std::ranges::all_of(variant.name, [](char c) {
          return is_letter(c) || is_digit(c) || c == '-' || c == '_';
        }))
      throw InputError("the name {} must be up to 40 letters, digits, - and _",
                       quote(variant.name));
    add_overrides(table_in(node), "", variant.overrides);
    placed.emplace_back(key.source().begin, std::move(variant));
  }
  std::ranges::sort(placed, [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<Experiment::Variant> variants;
  variants.reserve(placed.size());
  for (auto& [position, variant] : placed) variants.push_back(std::move(variant));
  return variants;
}

void read_entry(std::string_view key, const toml::node& node, Experiment& experiment,
                std::vector<std::string>& common) {
  if (key == "preset") {
    experiment.preset = text_in(node);
  } else if (key == "time") {
    parse_duration(experiment.time = text_in(node));
  } else if (key == "from") {
    experiment.from = text_in(node);
  } else if (key == "seeds") {
    experiment.seeds = number_in(node, 2, kMostRuns / 2);
  } else if (key == "games") {
    experiment.games = number_in(node, 2, 1'000'000);
  } else if (key == "visits") {
    experiment.visits = number_in(node, 0, 1'000'000);
  } else if (key == "records") {
    if (!node.is_array()) throw InputError("it must be a list of files");
    for (const toml::node& file : *node.as_array()) experiment.records.push_back(text_in(file));
  } else if (key == "settings") {
    add_overrides(table_in(node), "", common);
  } else if (key == "variants") {
    experiment.variants = read_variants(table_in(node));
  } else {
    throw InputError(
        "it is none of preset, time, seeds, games, visits, from, records, settings and variants");
  }
}

}  // namespace

Experiment Experiment::parse(std::string_view text, const std::string& place) {
  Experiment experiment;
  std::vector<std::string> common;
  for (const toml::table table = parse_toml(text, place); const auto& entry : table) {
    at_place(
        fmt::format("{}:{}: {}", place, entry.first.source().begin.line, quote(entry.first.str())),
        [&] { read_entry(entry.first.str(), entry.second, experiment, common); });
  }
  if (experiment.preset.empty() || experiment.time.empty() || experiment.variants.size() < 2)
    throw InputError("{}: an experiment needs a preset, a time and two variants or more", place);
  if (experiment.variants.size() * experiment.seeds > kMostRuns)
    throw InputError("{}: an experiment may have {} runs at most", place, kMostRuns);
  for (Variant& variant : experiment.variants)
    variant.overrides.insert(variant.overrides.begin(), common.begin(), common.end());
  return experiment;
}

}  // namespace ludus
