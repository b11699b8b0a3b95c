// The words for each choice of rules, which Ludus's notation and KataGo's share.
#pragma once

#include <algorithm>
#include <array>

#include "core/util/error.h"
#include "games/go/rules.h"

namespace ludus::go {

constexpr std::array<std::string_view, 3> kKoNames = {"simple", "positional", "situational"};
constexpr std::array<std::string_view, 2> kScoringNames = {"area", "territory"};
constexpr std::array<std::string_view, 3> kCompensationNames = {"0", "n", "n-1"};
constexpr std::array<std::string_view, 3> kTaxNames = {"none", "seki", "all"};

// Returns false, and leaves the choice as it is, if the word is none of the names.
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

// For rules that name no tax.
inline Rules::Tax usual_tax(const Rules& rules) {
  return rules.by_territory() ? Rules::Tax::kSeki : Rules::Tax::kNone;
}

inline Rules checked(const Rules& rules) {
  if (rules.button && rules.by_territory()) throw InputError("a button needs area scoring");
  return rules;
}

}  // namespace ludus::go
