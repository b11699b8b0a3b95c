#include "cli/protocols/katago/config.h"

#include <array>

#include "core/records/sources.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli::katago {
namespace {

constexpr int kDeepestInclude = 8;

// Each key, and the rule that it sets.
constexpr auto kRuleKeys = std::to_array<std::pair<const char*, const char*>>(
    {{"koRule", "ko"},
     {"scoringRule", "scoring"},
     {"taxRule", "tax"},
     {"multiStoneSuicideLegal", "suicide"},
     {"hasButton", "hasButton"},
     {"whiteHandicapBonus", "whiteHandicapBonus"},
     {"friendlyPassOk", "friendlyPassOk"}});

// Without its quotes, or else without a comment.
std::string_view value_in(std::string_view text) {
  text = trim(text);
  const bool is_quoted = text.starts_with('"') || text.starts_with('\'');
  const std::size_t close = is_quoted ? text.find(text[0], 1) : std::string_view::npos;
  return close == std::string_view::npos ? trim(text.substr(0, text.find('#')))
                                         : text.substr(1, close - 1);
}

}  // namespace

void Config::read_file(const Path& file, int depth) {
  if (depth > kDeepestInclude)
    throw InputError("files include each other more than {} deep", kDeepestInclude);
  if (depth > 0 && !is_regular_file(file))
    throw InputError("{} is no file", printable(file.string()));
  for_each_file(file, [&](Input& input) { read(input, absolute(file).parent_path(), depth); });
}

void Config::read(Input& input, const Path& folder, int depth) {
  constexpr std::string_view kInclude = "@include";
  input.for_each_line([&](std::string_view line) {
    if (!line.starts_with(kInclude)) {
      assign(line);
      return;
    }
    line.remove_prefix(std::min(line.find_first_not_of(" \t=", kInclude.size()), line.size()));
    read_file(folder / value_in(line), depth + 1);
  });
}

void Config::override_with(std::string_view list) {
  for (const std::string_view assignment : split(list, ",")) assign(assignment);
}

// A name for all the rules displaces earlier keys for single ones.
void Config::assign(std::string_view assignment) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos || assignment.find('#') < equals)
    throw InputError("{} is not KEY = VALUE", quote(assignment));
  const std::string key(value_in(assignment.substr(0, equals)));
  const std::string_view value = value_in(assignment.substr(equals + 1));
  if (value.empty()) {
    values_.erase(key);
    return;
  }
  values_[key] = value;
  for (const auto& [single, rule] : kRuleKeys) {
    if (key == "rules") values_.erase(single);
  }
}

std::optional<std::string> Config::take(const std::string& key) {
  auto entry = values_.extract(key);
  return entry ? std::optional(std::move(entry.mapped())) : std::nullopt;
}

std::optional<double> Config::take_number(const std::string& key, double least, double most) {
  const std::optional<std::string> value = take(key);
  if (!value) return std::nullopt;
  const std::optional<double> number = parse_number<double>(*value);
  if (!number || *number < least || *number > most)
    throw InputError("{} must be a number from {} to {}, not {}", key, least, most, quote(*value));
  return number;
}

std::optional<bool> Config::take_flag(const std::string& key) {
  const std::optional<std::string> value = take(key);
  if (!value) return std::nullopt;
  if (lower(*value) != "true" && lower(*value) != "false")
    throw InputError("{} must be true or false, not {}", key, quote(*value));
  return lower(*value) == "true";
}

std::optional<go::RulesWithKomi> Config::take_rules() {
  go::RuleValues singles;
  for (const auto& [key, rule] : kRuleKeys) {
    if (const std::optional<std::string> value = take(key)) singles[rule] = *value;
  }
  if (const auto bonus = take_number("whiteBonusPerHandicapStone", 0, 1))
    singles["whiteHandicapBonus"] = *bonus == 0 ? "0" : "N";
  const std::optional<std::string> named = take("rules");
  if (!named)
    return singles.empty() ? std::nullopt
                           : std::optional(go::RulesWithKomi{go::rules_from(singles), {}});
  go::RulesWithKomi found = go::read_rules(*named);
  // A whole set of single rules stands for itself. Fewer change the named ones.
  if (singles.contains("ko") && singles.contains("scoring") && singles.contains("suicide"))
    return go::RulesWithKomi{go::rules_from(singles), {}};
  for (const auto& [rule, value] : singles) found.rules = go::with_rule(found.rules, rule, value);
  return found;
}

}  // namespace ludus::cli::katago
