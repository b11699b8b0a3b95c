#pragma once

#include "games/go/survey.h"

namespace ludus::go {

template <typename Bits>
struct Ladders {
  // Stones that cannot get out of atari, or that an atari would put in that state.
  Bits prey;
  // The ataris that do so to the opponent of the side to move.
  Bits starts;
};

// Encodings differ in how they read ladders, and a network needs the very way that it was trained
// with.
struct LadderStyle {
  int budget = 120;  // Of defending moves. A ladder across the largest board takes about 70.
  // Whether the defender is taken to win every single ko, and to lose a double ko.
  bool judges_kos = false;
  Point ko = kNowhere;  // The first atari may not be played here.
};

template <typename Bits>
Ladders<Bits> read_ladders(const Stones<Bits>& stones, const Survey<Bits>& survey,
                           const LadderStyle& style = {});

}  // namespace ludus::go
