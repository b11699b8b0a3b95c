#pragma once

#include <string>
#include <string_view>

namespace ludus::go {

// The choices in which rule sets differ. The defaults are those of a position that names no rules.
struct Rules {
  enum class Ko { kSimple, kPositional, kSituational };
  enum class Scoring { kArea, kTerritory };
  // The points that White gets for Black's N handicap stones.
  enum class Compensation { kNone, kN, kNMinusOne };

  Ko ko = Ko::kPositional;
  Scoring scoring = Scoring::kArea;
  bool suicide = false;  // Whether a chain of several stones may take its own last liberty.
  Compensation compensation = Compensation::kNone;
  // Whether dead stones are removed by agreement after two passes. Otherwise they must be captured.
  bool agreement = true;
  std::string_view name{};  // Empty for a mix of choices that has no name.

  // Reads a name in any usual spelling, a list of choices such as "simple,area,suicide", or
  // KataGo's JSON object. Throws InputError.
  static Rules parse(std::string_view text);
  // The name, or else the list of choices.
  std::string notation() const;
  // As KataGo writes rules.
  std::string to_json() const;
  // The nearest value of SGF's RU.
  std::string_view sgf_name() const;

  bool by_territory() const { return scoring == Scoring::kTerritory; }
  float usual_komi() const;
  bool operator==(const Rules&) const = default;
};

}  // namespace ludus::go
