#pragma once

#include "core/game/line.h"
#include "core/records/sgf_syntax.h"

namespace ludus::go {

// Whether GM says Go, or nothing.
bool is_go(sgf::Properties properties);

// Turns the properties of a main line into a record, or says why it cannot.
void interpret(sgf::Properties properties, FoundGame& found);

// A main line as an engine's board follows it, where a side may move twice and stones may be set up
// at any time.
struct GameHistory {
  std::string game;
  std::optional<double> komi;   // As written. The lines have the nearest that can be played.
  std::vector<Line> lines{};    // At the start, and after each move.
  std::string unknown_rules{};  // What RU says, if Ludus does not know it.
};
// Up to just before the move that follows `moves` others. Throws InputError.
GameHistory follow(sgf::Properties properties, int moves);

}  // namespace ludus::go
