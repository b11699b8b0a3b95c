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

  // What is left out of the count: nothing, the eyes of a seki, or those and two points for each
  // other group.
  enum class Tax { kNone, kSeki, kAll };

  Ko ko = Ko::kPositional;
  Scoring scoring = Scoring::kArea;
  bool suicide = false;  // Whether a chain of several stones may take its own last liberty.
  Compensation compensation = Compensation::kNone;
  // Whether dead stones are removed by agreement after two passes. Otherwise they must be captured.
  bool agreement = true;
  Tax tax = Tax::kNone;
  bool button = false;  // The first pass earns half a point, and does not help to end the game.
  // KataGo's friendlyPassOk under territory scoring, where Ludus always counts by agreement.
  bool friendly_pass = false;
  std::string_view name{};  // Empty for a mix of choices that has no name.

  // Reads a name in any usual spelling, a list of choices such as "simple,area,suicide", or either
  // of KataGo's forms: a JSON object, or one like "koSIMPLEscoreAREAtaxNONEsui0". Throws
  // InputError.
  static Rules parse(std::string_view text);
  // The same for SGF's RU, which may also have a name among other words.
  static Rules parse_loosely(std::string_view text);
  // The name, or else the list of choices.
  std::string notation() const;
  // The nearest value of SGF's RU.
  std::string_view sgf_name() const;

  bool by_territory() const { return scoring == Scoring::kTerritory; }
  float usual_komi() const;
  bool operator==(const Rules&) const = default;
};

}  // namespace ludus::go
