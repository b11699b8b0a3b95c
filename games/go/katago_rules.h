// Rules as KataGo writes them. Every call throws InputError for a rule that it does not know.
#pragma once

#include <map>
#include <optional>

#include "games/go/rules.h"

namespace ludus::go {

// By KataGo's names for them, such as "ko" and "hasButton".
using RuleValues = std::map<std::string, std::string>;

// Choices that are left out are those of tromp-taylor, but for the tax of territory scoring.
Rules rules_from(const RuleValues& values);
Rules with_rule(const Rules& rules, const std::string& key, const std::string& value);

// A JSON object, or a text like "koSIMPLEscoreAREAtaxNONEsui0".
bool is_katago_form(std::string_view text);
struct RulesWithKomi {
  Rules rules;
  std::optional<double> komi;
};
// Reads those, and whatever else Rules::parse does.
RulesWithKomi read_rules(std::string_view text);

std::string to_json(const Rules& rules);

// Where no komi is given.
float katago_komi(Rules rules);

}  // namespace ludus::go
