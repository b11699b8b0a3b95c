#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

namespace ludus {

// A move in its game's own numbering. Records store the number, so a numbering never changes.
enum class Move : std::uint16_t {};
using MoveList = std::vector<Move>;

constexpr int number_of(Move move) { return static_cast<int>(move); }

// The first side is the one that moves first from the standard start.
enum class Side : std::uint8_t { kFirst, kSecond };

constexpr Side other(Side side) { return side == Side::kFirst ? Side::kSecond : Side::kFirst; }
constexpr int index_of(Side side) { return static_cast<int>(side); }
// Turns a value for the first side into one for `side`, and back.
constexpr float sign_of(Side side) { return side == Side::kFirst ? 1.0F : -1.0F; }

struct Outcome {
  std::optional<Side> winner;  // Nothing in a draw.
  std::string_view reason;
  std::optional<float> margin{};  // The first side's lead, in games that count points.

  // Whether players would first agree on dead stones, which may change this result.
  bool awaits_agreement = false;

  constexpr float value_for(Side side) const {
    return winner ? sign_of(*winner) * sign_of(side) : 0.0F;
  }

  static constexpr Outcome on_points(float margin, std::string_view reason) {
    if (margin == 0) return {std::nullopt, reason, margin};
    return {margin > 0 ? Side::kFirst : Side::kSecond, reason, margin};
  }
};

// Bit 0 mirrors the columns, bit 1 the rows, and bit 2 then swaps rows with columns. So a game
// has the first 1, 2, 4 or 8 symmetries.
enum class Symmetry : std::uint8_t { kIdentity };

// Cells are numbered row by row from the top left.
struct Grid {
  int rows = 0;
  int columns = 0;

  constexpr int cells() const { return rows * columns; }
  constexpr int cell(int row, int column) const { return row * columns + column; }
  constexpr bool contains(int row, int column) const {
    return row >= 0 && row < rows && column >= 0 && column < columns;
  }

  constexpr int transform(int from, Symmetry symmetry) const {
    const auto bits = static_cast<unsigned>(symmetry);
    int row = from / columns;
    int column = from % columns;
    if (bits & 1U) column = columns - 1 - column;
    if (bits & 2U) row = rows - 1 - row;
    if (bits & 4U) std::swap(row, column);
    return cell(row, column);
  }
};

struct Piece {
  Side side;
  std::string_view kind;
  char symbol;  // For a terminal.
};

// How to draw a move: a placement has no `from`, and a pass has neither cell.
struct MoveCells {
  std::optional<int> from;
  std::optional<int> to;
};

}  // namespace ludus
