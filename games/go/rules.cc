#include "games/go/rules.h"

#include <algorithm>
#include <array>

#include "core/util/error.h"
#include "core/util/text.h"
#include "games/go/katago_rules.h"
#include "games/go/rule_words.h"

namespace ludus::go {
namespace {

struct RuleSet {
  std::string_view name;
  std::string_view choices;
  std::string_view sgf_name;
  std::string_view spellings;  // As `squeezed` gives them.
  std::string_view marks{};    // Parts of the longer names that records have for it.
};

constexpr auto kRuleSets = std::to_array<RuleSet>({
    {"chinese", "simple,area,handicap-n", "Chinese", "chinese china cn zh",
     "chinese china 中国 中國 중국 数子 數子"},
    {"chinese-kgs", "positional,area,handicap-n", "Chinese", "chinesekgs chineseogs"},
    {"japanese", "simple,territory", "Japanese", "japanese japan jp jpn ja",
     "japan nihon 日本 일본 日韩 日韓 数目 數目"},
    {"korean", "simple,territory", "Korean", "korean korea kr", "korea 韩国 韓國 韓国 한국"},
    {"aga", "situational,area,handicap-n-1", "AGA", "aga bga french", "american"},
    {"aga-button", "situational,area,handicap-n-1,button", "AGA-Button", "agabutton"},
    {"new-zealand", "situational,area,suicide", "NZ", "newzealand nz", "zealand"},
    {"tromp-taylor", "positional,area,suicide,capture-dead", "Tromp-Taylor", "tromptaylor tt",
     "tromp"},
    {"ing", "positional,area,suicide", "GOE", "ing goe inggoe ingsst sst ingrules",
     "应氏 應氏 応氏 응씨"},
    {"stone-scoring", "simple,area,tax-all", "StoneScoring", "stonescoring ancientarea oldchinese"},
    {"ancient-territory", "simple,territory,tax-all", "Ancient-Territory", "ancientterritory"},
});

Rules from_choices(std::string_view text) {
  Rules rules;
  std::optional<Rules::Tax> tax;
  for (std::string_view word : split(text, ",")) {
    const auto after = [&](std::string_view start) {
      return word.starts_with(start) ? word.substr(start.size()) : "";
    };
    if (word == "suicide") {
      rules.suicide = true;
    } else if (word == "capture-dead") {
      rules.agreement = false;
    } else if (word == "button") {
      rules.button = true;
    } else if (word == "friendly-pass") {
      rules.friendly_pass = true;
    } else if (choose(rules.tax, kTaxNames, after("tax-"))) {
      tax = rules.tax;
    } else if (!choose(rules.ko, kKoNames, word) && !choose(rules.scoring, kScoringNames, word) &&
               !choose(rules.compensation, kCompensationNames, after("handicap-"))) {
      throw InputError(
          "unknown rules {}; use chinese, japanese, korean, aga, new-zealand or tromp-taylor",
          quote(word));
    }
  }
  rules.tax = tax.value_or(usual_tax(rules));
  return checked(rules);
}

Rules rules_of(const RuleSet& set) {
  Rules rules = from_choices(set.choices);
  rules.name = set.name;
  return rules;
}

const RuleSet* set_spelled(std::string_view text) {
  const std::string spelling = squeezed(text);
  const auto* found = std::ranges::find_if(kRuleSets, [&](const RuleSet& set) {
    return std::ranges::count(split(set.spellings), spelling) > 0;
  });
  return found == kRuleSets.end() ? nullptr : found;
}

}  // namespace

Rules Rules::parse(std::string_view text) {
  if (is_katago_form(text)) return read_rules(text).rules;
  if (const RuleSet* set = set_spelled(text)) return rules_of(*set);
  return from_choices(lower(trim(text)));
}

Rules Rules::parse_loosely(std::string_view text) {
  const std::string words = lower(text);
  for (const RuleSet& set : kRuleSets) {
    if (std::ranges::any_of(split(set.marks), [&](auto mark) { return contains(words, mark); }) &&
        !set_spelled(text))
      return rules_of(set);
  }
  return parse(text);
}

std::string Rules::notation() const {
  if (!name.empty()) return std::string(name);
  std::string text = name_of(ko, kKoNames) + ',' + name_of(scoring, kScoringNames);
  if (suicide) text += ",suicide";
  if (compensation != Compensation::kNone)
    text += ",handicap-" + name_of(compensation, kCompensationNames);
  if (tax != usual_tax(*this)) text += ",tax-" + name_of(tax, kTaxNames);
  if (button) text += ",button";
  if (friendly_pass) text += ",friendly-pass";
  return agreement ? text : text + ",capture-dead";
}

std::string_view Rules::sgf_name() const {
  const auto* set = std::ranges::find(kRuleSets, name, &RuleSet::name);
  if (set != kRuleSets.end()) return set->sgf_name;
  return by_territory() ? "Japanese" : "Chinese";
}

float Rules::usual_komi() const {
  if (by_territory()) return 6.5F;
  return button || name == "new-zealand" ? 7.0F : 7.5F;
}

}  // namespace ludus::go
