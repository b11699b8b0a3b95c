#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "core/game/types.h"

namespace ludus::chess {

// From a1 = 0 along the ranks to h8 = 63.
using Square = int;
using Bitboard = std::uint64_t;

constexpr Side kWhite = Side::kFirst;
constexpr Side kBlack = Side::kSecond;

constexpr int file_of(Square square) { return square & 7; }
constexpr int rank_of(Square square) { return square >> 3; }
constexpr Square square_at(int file, int rank) { return rank * 8 + file; }
constexpr Bitboard bit(Square square) { return Bitboard{1} << square; }
constexpr Square lowest(Bitboard squares) { return std::countr_zero(squares); }
constexpr Square highest(Bitboard squares) { return 63 - std::countl_zero(squares); }

constexpr Bitboard file_bits(int file) { return Bitboard{0x0101010101010101} << file; }
constexpr Bitboard rank_bits(int rank) { return Bitboard{0xff} << 8 * rank; }
constexpr Bitboard home_rank(Side side) { return rank_bits(side == kWhite ? 0 : 7); }
constexpr Bitboard kEndRanks = rank_bits(0) | rank_bits(7);
constexpr Bitboard kDarkSquares = 0xaa55aa55aa55aa55;

constexpr int forward(Side side) { return side == kWhite ? 8 : -8; }
constexpr Bitboard advance(Bitboard squares, Side side) {
  return side == kWhite ? squares << 8 : squares >> 8;
}
constexpr Bitboard west(Bitboard squares) { return (squares & ~file_bits(0)) >> 1; }
constexpr Bitboard east(Bitboard squares) { return (squares & ~file_bits(7)) << 1; }
constexpr Bitboard pawn_attacks(Bitboard pawns, Side side) {
  return advance(west(pawns) | east(pawns), side);
}

// For `for (const Square square : Squares{bits})`.
struct Squares {
  Bitboard left;

  constexpr Squares begin() const { return *this; }
  static constexpr Squares end() { return {0}; }
  constexpr Square operator*() const { return lowest(left); }
  constexpr void operator++() { left &= left - 1; }
  constexpr bool operator==(const Squares&) const = default;
};

// A slider's attacks along one line are looked up by the six inner squares of that line, which a
// multiplication gathers. These "kindergarten" tables fit the first-level cache.
struct AttackTables {
  using BySquare = std::array<Bitboard, 64>;

  BySquare knight, king, diagonal, antidiagonal;
  std::array<BySquare, 8> across;    // By file and occupancy, repeated on every rank.
  std::array<BySquare, 8> up_file;   // By rank and occupancy, on the a-file.
  std::array<BySquare, 64> between;  // Strictly between two squares of one line.
  std::array<BySquare, 64> line;     // The whole line through two squares.

  static constexpr int index_across(Bitboard on_line) {
    return static_cast<int>(on_line * file_bits(1) >> 58);
  }
  static constexpr int index_up(Bitboard on_a_file) {
    return static_cast<int>(on_a_file * 0x0080402010080400 >> 58);
  }
};

extern const AttackTables kAttacks;

inline Bitboard attacks_across(Square from, Bitboard line, Bitboard occupied) {
  return line & kAttacks.across[file_of(from)][AttackTables::index_across(occupied & line)];
}

inline Bitboard bishop_attacks(Square from, Bitboard occupied) {
  return attacks_across(from, kAttacks.diagonal[from], occupied) |
         attacks_across(from, kAttacks.antidiagonal[from], occupied);
}

inline Bitboard rook_attacks(Square from, Bitboard occupied) {
  const int on_file = AttackTables::index_up(occupied >> file_of(from) & file_bits(0));
  return attacks_across(from, rank_bits(rank_of(from)), occupied) |
         kAttacks.up_file[rank_of(from)][on_file] << file_of(from);
}

}  // namespace ludus::chess
