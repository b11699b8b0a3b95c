#include "games/go/katago_rules.h"

#include <nlohmann/json.hpp>

#include "core/util/text.h"
#include "games/go/rule_words.h"

namespace ludus::go {
namespace {

constexpr std::size_t kLongestText = 1000;

// The keys of the compact form. One that starts another comes after it.
constexpr auto kCompactKeys =
    std::to_array<std::pair<std::string_view, const char*>>({{"komi", "komi"},
                                                             {"ko", "ko"},
                                                             {"scoring", "scoring"},
                                                             {"score", "scoring"},
                                                             {"tax", "tax"},
                                                             {"sui", "suicide"},
                                                             {"button", "hasButton"},
                                                             {"whb", "whiteHandicapBonus"},
                                                             {"fpok", "friendlyPassOk"}});

const auto* compact_key_of(std::string_view text) {
  return std::ranges::find_if(kCompactKeys,
                              [&](const auto& key) { return text.starts_with(key.first); });
}

// Keys are in lower case, and values are not.
RuleValues compact_values(std::string_view text) {
  RuleValues values;
  while (!text.empty()) {
    const auto* key = compact_key_of(text);
    if (key == kCompactKeys.end()) throw InputError("unknown rule at {}", quote(text));
    text.remove_prefix(key->first.size());
    const std::size_t length = std::ranges::find_if(text, is_lower) - text.begin();
    values[key->second] = trim(text.substr(0, length));
    text.remove_prefix(length);
  }
  return values;
}

RuleValues json_values(std::string_view text) {
  const auto object = nlohmann::json::parse(text, nullptr, false);
  if (!object.is_object()) throw InputError("the rules {} are no JSON object", quote(text));
  RuleValues values;
  for (const auto& [key, value] : object.items())
    values[key] = value.is_string() ? value.get<std::string>() : value.dump();
  return values;
}

bool choose_flag(bool& flag, std::string_view word) {
  flag = word == "true" || word == "1";
  return flag || word == "false" || word == "0";
}

std::string upper(std::string text) {
  std::ranges::transform(text, text.begin(), to_upper);
  return text;
}

}  // namespace

Rules rules_from(const RuleValues& values) {
  Rules rules{.suicide = true};
  bool friendly = false;
  for (const auto& [key, value] : values) {
    const std::string word = lower(value);
    const bool understood =
        (key == "ko" && choose(rules.ko, kKoNames, word)) ||
        ((key == "scoring" || key == "score") && choose(rules.scoring, kScoringNames, word)) ||
        (key == "tax" && choose(rules.tax, kTaxNames, word)) ||
        (key == "whiteHandicapBonus" && choose(rules.compensation, kCompensationNames, word)) ||
        (key == "suicide" && choose_flag(rules.suicide, word)) ||
        (key == "hasButton" && choose_flag(rules.button, word)) ||
        (key == "friendlyPassOk" && choose_flag(friendly, word));
    if (!understood) throw InputError("the rule {} cannot be {}", quote(key), quote(value));
  }
  if (!values.contains("tax")) rules.tax = usual_tax(rules);
  rules.agreement = rules.by_territory() || friendly;
  rules.friendly_pass = rules.by_territory() && friendly;
  return checked(rules);
}

Rules with_rule(const Rules& rules, const std::string& key, const std::string& value) {
  RuleValues values = json_values(to_json(rules));
  values[key == "score" ? "scoring" : key] = value;
  return rules_from(values);
}

bool is_katago_form(std::string_view text) {
  text = trim(text);
  const auto* key = compact_key_of(text);
  return text.starts_with('{') || (key != kCompactKeys.end() && text.size() > key->first.size() &&
                                   !is_lower(text[key->first.size()]));
}

RulesWithKomi read_rules(std::string_view text) {
  if (!is_katago_form(text)) return {Rules::parse(text), std::nullopt};
  if (text.size() > kLongestText)
    throw InputError("the rules are longer than {} bytes", kLongestText);
  text = trim(text);
  RuleValues values = text.starts_with('{') ? json_values(text) : compact_values(text);
  const auto written = values.extract("komi");
  const std::optional<double> komi =
      written ? parse_number<double>(written.mapped()) : std::nullopt;
  if (written && !komi) throw InputError("the komi cannot be {}", quote(written.mapped()));
  return {rules_from(values), komi};
}

std::string to_json(const Rules& rules) {
  return nlohmann::json{
      {"ko", upper(name_of(rules.ko, kKoNames))},
      {"scoring", upper(name_of(rules.scoring, kScoringNames))},
      {"tax", upper(name_of(rules.tax, kTaxNames))},
      {"suicide", rules.suicide},
      {"hasButton", rules.button},
      {"whiteHandicapBonus", upper(name_of(rules.compensation, kCompensationNames))},
      {"friendlyPassOk", rules.by_territory() ? rules.friendly_pass : rules.agreement}}
      .dump();
}

float katago_komi(Rules rules) {
  rules.name = {};
  return rules.usual_komi();
}

}  // namespace ludus::go
