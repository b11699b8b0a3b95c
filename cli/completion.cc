#include "cli/completion.h"

#include <algorithm>

#include "cli/arguments/preset.h"

namespace ludus::cli {
namespace {

std::vector<std::string> choices(std::span<const std::string> words,
                                 const std::vector<Usage>& usages, const Catalog& catalog) {
  std::vector<std::string> names;
  if (words.size() == 1) {
    names = {"--help", "--version"};
    for (const Usage& usage : usages) names.push_back(usage.command);
    return names;
  }
  const auto usage = std::ranges::find(usages, words[0], &Usage::command);
  if (usage == usages.end()) return {};
  if (words.back().starts_with('-')) return usage->options;
  if (words.size() == 2 && usage->takes_preset) return shipped_preset_names();
  if (words[words.size() - 2] != "--game") return {};
  for (const auto& game : catalog.games()) names.push_back(game->name());
  return names;
}

}  // namespace

std::vector<std::string> completions(std::span<const std::string> words,
                                     const std::vector<Usage>& usages, const Catalog& catalog) {
  if (words.empty()) return {};
  std::vector<std::string> found = choices(words, usages, catalog);
  std::erase_if(found, [&](const std::string& each) { return !each.starts_with(words.back()); });
  return found;
}

}  // namespace ludus::cli
