#pragma once

#include "core/game/line.h"
#include "core/records/sgf_syntax.h"
#include "games/go/position.h"

namespace ludus::go {

// Whether GM says Go, or nothing.
bool is_go(sgf::Properties properties);

// Turns the properties of a main line into a record, or says why it cannot.
void interpret(sgf::Properties properties, FoundGame& found);

// The position that the first `before_play` properties of a main line set up. Throws InputError.
Setup read_start(sgf::Properties properties, std::size_t before_play);
// The position with the stones and the turn that the properties set up. Throws InputError.
Setup set_up(const Position& position, sgf::Properties properties);
// A legal move of the side to move. Throws InputError.
Move read_move(const sgf::Property& property, const Position& position);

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
