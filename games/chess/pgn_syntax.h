#pragma once

#include "core/records/format.h"

// PGN's tags and movetext, as programs and people really write them.
namespace ludus::chess::pgn {

constexpr int kDeepestNesting = 10'000;

class WrittenTree;

// A game as it is written, before any move is tried.
struct WrittenGame {
  // Names are in lower case, without spaces or signs.
  std::vector<std::pair<std::string, std::string>> tags;
  std::vector<std::string> moves;  // Of the main line.
  std::optional<v1::Result> ending;
  bool last_move_is_numbered = false;

  // Empty if it is missing or "?".
  std::string_view tag(std::string_view name) const;
};

// For one tag or comment, because a game's texts may come from several editors.
std::string as_utf8(std::string_view text);

// Without figurines and typographer's dashes, as web pages have them.
std::string plain_letters(std::string_view word);
// "12...Nf6" gives "Nf6", and "12." nothing.
std::string_view without_number(std::string_view word);
std::optional<v1::Result> parse_result(std::string_view word);

bool is_null_move(std::string_view word);

// Whether a tag opens at the start of `text`.
bool opens_tag(std::string_view text);
// Moves past comments and stray text to a tag or a numbered first move. False if there is none.
bool find_game(Input& input);

// Takes one game, in place of what `game` held. Comments, the count of moves and any fault go to
// `found`. With a `tree`, it also notes every move and remark there.
void read_game(Input& input, WrittenGame& game, FoundGame& found, WrittenTree* tree = nullptr);

}  // namespace ludus::chess::pgn
