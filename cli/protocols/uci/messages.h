#pragma once

#include "core/players/player.h"
#include "games/chess/board.h"
#include "games/chess/uci_words.h"

// What UCI's commands mean, and how its answers are written.
namespace ludus::chess::uci {

struct Go {
  Limits limits;
  bool infinite = false;
  bool ponder = false;
  MoveList moves{};  // Empty for all.
};

// `overhead` is the time that each move loses between the engine and the clock.
Go parse_go(const Words& words, const State& state, Seconds overhead);
// Without `chess960`, K and Q give no right to castle from other squares than the usual ones.
// Throws InputError.
Line parse_position(const Words& words, bool chess960);

struct Style {
  int lines = 1;
  bool chess960 = false;
  bool show_wdl = false;
};

std::string info_lines(const State& state, const Analysis& analysis, Seconds elapsed,
                       const Style& style);
std::string best_move_line(const State& state, const Analysis& analysis, const Style& style);

}  // namespace ludus::chess::uci
