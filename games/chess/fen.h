#pragma once

#include <string>

#include "games/chess/board.h"

namespace ludus::chess {

const Board& standard_start();
// One of the 960 starts, in Scharnagl's numbering from 0.
Board chess960_start(int number);

// Reads FEN, with castling as in X-FEN or Shredder-FEN too; EPD, of whose operations it reads hmvc
// and fmvn; "startpos"; and "chess960 NUMBER". It drops castling and en passant rights that the
// pieces rule out. Throws InputError.
Board parse_fen(std::string_view text);
// X-FEN, which is plain FEN wherever that can say it.
std::string to_fen(const Board& board);

// Whether castling here needs the rules of Chess960.
bool needs_chess960(const Board& board);

std::string name_of(Square square);

constexpr std::optional<Square> parse_square(std::string_view text) {
  if (text.size() != 2 || text[0] < 'a' || text[0] > 'h' || text[1] < '1' || text[1] > '8')
    return std::nullopt;
  return square_at(text[0] - 'a', text[1] - '1');
}

}  // namespace ludus::chess
