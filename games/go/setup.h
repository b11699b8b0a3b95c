#pragma once

#include <string>

#include "games/go/board.h"

namespace ludus::go {

constexpr std::string_view kColumnLetters = "ABCDEFGHJKLMNOPQRST";

// "Q16"
std::string name_of(Point p, int size);
// Throws InputError.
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

  // Reads any of "komi=6.5 handicap=4 black=D4,Q16 white=C3 turn=white". Throws InputError.
  static Setup parse(std::string_view text, int size);
  // Leaves out whatever is as in the standard start.
  std::string notation() const;

  // Throws InputError for a komi that is no multiple of a half, or a chain without a liberty.
  void check() const;
  // Adds stones on the star points, in GTP's order. Throws InputError.
  void add_handicap(int stones);
};

}  // namespace ludus::go
