#pragma once

#include <string_view>
#include <vector>

#include "games/go/board.h"

namespace ludus::test {

// Rows from the top: X is Black and O is White.
inline go::Board board_of(const std::vector<std::string_view>& rows) {
  go::Board board(static_cast<int>(rows.size()));
  for (int cell = 0; cell < board.points().size(); ++cell) {
    const char symbol = rows[cell / board.size()][cell % board.size()];
    if (symbol != '.')
      board.set(board.point_of(cell), symbol == 'X' ? go::Stone::kBlack : go::Stone::kWhite);
  }
  return board;
}

}  // namespace ludus::test
