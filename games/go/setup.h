#pragma once

#include <optional>
#include <string>

#include "core/util/random.h"
#include "games/go/board.h"
#include "games/go/rules.h"

namespace ludus::go {

constexpr std::string_view kColumnLetters = "ABCDEFGHJKLMNOPQRST";

// "Q16"
std::string name_of(Point p, int size);
// Also reads "(15,3)", which counts columns and rows from the top left. Throws InputError.
Point parse_point(std::string_view text, int size);

// The multiple of a half that gives every game on this board the same winner, as far as one does.
float playable_komi(double komi, int size);

constexpr int most_fixed_handicap(int size) { return size % 2 == 1 && size > 7 ? 9 : 4; }

// What a game starts from.
struct Setup {
  static constexpr float kDefaultKomi = 7.5F;
  static constexpr float kHandicapKomi = 0.5F;

  Board board;
  Side turn = Side::kFirst;
  float komi = kDefaultKomi;

  Rules rules{};
  // White's points besides komi. By default they are the compensation for the handicap. A position
  // from the middle of a game also carries the balance of its prisoners here, and the
  // half point of a button that has been taken.
  std::optional<float> bonus{};

  // Reads any of "rules=japanese komi=6.5 handicap=4 black=D4,Q16 white=C3 turn=white bonus=2".
  // Throws InputError.
  static Setup parse(std::string_view text, int size);
  // Random rules and komi, and now and then a handicap.
  static Setup varied(int size, Rng& rng);
  // Leaves out whatever is as in the standard start.
  std::string notation() const;

  // Throws InputError for a komi that is no multiple of a half, or a chain without a liberty.
  void check() const;
  // Adds stones on the star points, in GTP's order. Throws InputError.
  void add_handicap(int stones);
  // Black stones on a board without white ones are a handicap.
  float compensation() const;
};

// White's points for so many stones that Black has placed before White's first.
float compensation_for(int stones, const Rules& rules);

}  // namespace ludus::go
