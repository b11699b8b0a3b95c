#include "games/go/rules.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::go {
namespace {

using Ko = Rules::Ko;
using Compensation = Rules::Compensation;
using enum Rules::Scoring;

struct RuleSet {
  Rules rules;
  std::string_view sgf_name;
  std::string_view spellings;  // As `squeezed` gives them.
};

constexpr std::array<RuleSet, 8> kRuleSets = {{
    {{Ko::kSimple, kArea, false, Compensation::kN, true, "chinese"}, "Chinese", "chinese china cn"},
    {{Ko::kPositional, kArea, false, Compensation::kN, true, "chinese-kgs"},
     "Chinese",
     "chinesekgs chineseogs"},
    {{Ko::kSimple, kTerritory, false, Compensation::kNone, true, "japanese"},
     "Japanese",
     "japanese japan jp jpn"},
    {{Ko::kSimple, kTerritory, false, Compensation::kNone, true, "korean"},
     "Korean",
     "korean korea kr"},
    {{Ko::kSituational, kArea, false, Compensation::kNMinusOne, true, "aga"},
     "AGA",
     "aga bga french"},
    {{Ko::kSituational, kArea, true, Compensation::kNone, true, "new-zealand"},
     "NZ",
     "newzealand nz"},
    {{Ko::kPositional, kArea, true, Compensation::kNone, false, "tromp-taylor"},
     "Tromp-Taylor",
     "tromptaylor tt"},
    {{Ko::kPositional, kArea, true, Compensation::kNone, true, "ing"}, "GOE", "ing goe inggoe"},
}};

constexpr std::array<std::string_view, 3> kKoNames = {"simple", "positional", "situational"};
constexpr std::array<std::string_view, 2> kScoringNames = {"area", "territory"};
constexpr std::array<std::string_view, 3> kCompensationNames = {"0", "n", "n-1"};

template <typename Choice, std::size_t kCount>
bool choose(Choice& choice, const std::array<std::string_view, kCount>& names,
            std::string_view word) {
  const auto* found = std::ranges::find(names, word);
  if (found != names.end()) choice = static_cast<Choice>(found - names.begin());
  return found != names.end();
}

template <typename Choice, std::size_t kCount>
std::string name_of(Choice choice, const std::array<std::string_view, kCount>& names) {
  return std::string(names[static_cast<int>(choice)]);
}

std::string upper(std::string text) {
  std::ranges::transform(text, text.begin(), to_upper);
  return text;
}

Rules from_choices(std::string_view text) {
  constexpr std::string_view kHandicap = "handicap-";
  Rules rules;
  for (const std::string_view word : split(text, ",")) {
    if (word == "suicide") {
      rules.suicide = true;
    } else if (word == "capture-dead") {
      rules.agreement = false;
    } else if (!choose(rules.ko, kKoNames, word) && !choose(rules.scoring, kScoringNames, word) &&
               !(word.starts_with(kHandicap) &&
                 choose(rules.compensation, kCompensationNames, word.substr(kHandicap.size())))) {
      throw InputError(
          "unknown rules {}; use chinese, japanese, korean, aga, new-zealand or tromp-taylor",
          quote(word));
    }
  }
  return rules;
}

// The eyes of a seki are left out of the count under territory scoring, and only there. KataGo
// calls that a tax.
std::string_view tax_of(const Rules& rules) { return rules.by_territory() ? "seki" : "none"; }

Rules from_json(std::string_view text) {
  constexpr std::size_t kLongest = 1000;
  const auto object = nlohmann::json::parse(text.substr(0, kLongest), nullptr, false);
  if (!object.is_object()) throw InputError("the rules {} are no JSON object", quote(text));
  Rules rules;
  std::optional<std::string> tax;
  std::optional<bool> friendly;
  for (const auto& [key, value] : object.items()) {
    const std::string word = lower(value.is_string() ? value.get<std::string>() : value.dump());
    const bool is_flag = word == "true" || word == "false";
    if (key == "suicide") rules.suicide = word == "true";
    if (key == "friendlyPassOk") friendly = word == "true";
    if (key == "tax") tax = word;
    const bool understood =
        key == "tax" || ((key == "suicide" || key == "friendlyPassOk") && is_flag) ||
        (key == "hasButton" && word == "false") ||
        (key == "ko" && choose(rules.ko, kKoNames, word)) ||
        (key == "scoring" && choose(rules.scoring, kScoringNames, word)) ||
        (key == "whiteHandicapBonus" && choose(rules.compensation, kCompensationNames, word));
    if (!understood) throw InputError("the rule {} cannot be {}", quote(key), quote(word));
  }
  if (tax && *tax != tax_of(rules))
    throw InputError("the tax must be {} with this scoring, not {}", tax_of(rules), quote(*tax));
  rules.agreement = rules.by_territory() || friendly.value_or(true);
  return rules;
}

}  // namespace

Rules Rules::parse(std::string_view text) {
  if (trim(text).starts_with('{')) return from_json(text);
  const std::string spelling = squeezed(text);
  for (const RuleSet& set : kRuleSets) {
    if (std::ranges::count(split(set.spellings), spelling) > 0) return set.rules;
  }
  return from_choices(lower(trim(text)));
}

std::string Rules::notation() const {
  if (!name.empty()) return std::string(name);
  std::string text = name_of(ko, kKoNames) + ',' + name_of(scoring, kScoringNames);
  if (suicide) text += ",suicide";
  if (compensation != Compensation::kNone)
    text += ",handicap-" + name_of(compensation, kCompensationNames);
  return agreement ? text : text + ",capture-dead";
}

std::string Rules::to_json() const {
  return nlohmann::json{{"ko", upper(name_of(ko, kKoNames))},
                        {"scoring", upper(name_of(scoring, kScoringNames))},
                        {"tax", upper(std::string(tax_of(*this)))},
                        {"suicide", suicide},
                        {"hasButton", false},
                        {"whiteHandicapBonus", upper(name_of(compensation, kCompensationNames))},
                        {"friendlyPassOk", agreement && !by_territory()}}
      .dump();
}

std::string_view Rules::sgf_name() const {
  const auto* set = std::ranges::find(kRuleSets, *this, &RuleSet::rules);
  if (set != kRuleSets.end()) return set->sgf_name;
  return by_territory() ? "Japanese" : "Chinese";
}

float Rules::usual_komi() const {
  if (by_territory()) return 6.5F;
  return name == "new-zealand" ? 7.0F : 7.5F;
}

}  // namespace ludus::go
