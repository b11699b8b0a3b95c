#pragma once

#include "games/chess/bitboard.h"

namespace ludus::chess {

enum Kind : std::uint8_t { kPawn, kKnight, kBishop, kRook, kQueen, kKing };
inline constexpr std::array kKinds = {kPawn, kKnight, kBishop, kRook, kQueen, kKing};
constexpr std::string_view kKindLetters = "PNBRQK";

// Castling is the king taking its own rook, which serves Chess960 too. kPawn means that there is no
// promotion.
constexpr Move make_move(Square from, Square to, Kind promotion = kPawn) {
  return static_cast<Move>(from | to << 6 | promotion << 12);
}
constexpr Square from_of(Move move) { return number_of(move) & 63; }
constexpr Square to_of(Move move) { return number_of(move) >> 6 & 63; }
constexpr Kind promotion_of(Move move) { return static_cast<Kind>(number_of(move) >> 12); }

// Where the two pieces stand after castling.
constexpr Square castled_king(Square king, Square rook) {
  return square_at(rook > king ? 6 : 2, rank_of(king));
}
constexpr Square castled_rook(Square king, Square rook) {
  return square_at(rook > king ? 5 : 3, rank_of(king));
}

// For any piece but a pawn.
inline Bitboard attacks_of(Kind kind, Square from, Bitboard occupied) {
  if (kind == kKnight) return kAttacks.knight[from];
  if (kind == kKing) return kAttacks.king[from];
  return (kind != kRook ? bishop_attacks(from, occupied) : 0) |
         (kind != kBishop ? rook_attacks(from, occupied) : 0);
}

// What a FEN holds. Each side has one king, and the side not to move is not in check.
struct Board {
  std::array<Bitboard, 2> sides{};
  std::array<Bitboard, 6> kinds{};
  Bitboard castling_rooks = 0;
  Bitboard en_passant = 0;  // Set only where the capture is legal, so that repetitions are exact.
  int quiet_plies = 0;      // Since the last capture or pawn move.
  int move_number = 1;
  Side turn = kWhite;
  // The file that a pawn has just passed beside an enemy pawn, pinned or not; otherwise -1.
  std::int8_t passed_file = -1;

  Bitboard occupied() const { return sides[0] | sides[1]; }
  Bitboard pieces(Side side) const { return sides[index_of(side)]; }
  Bitboard pieces(Side side, Kind kind) const { return pieces(side) & kinds[kind]; }
  Bitboard diagonal_sliders(Side side) const {
    return pieces(side) & (kinds[kBishop] | kinds[kQueen]);
  }
  Bitboard straight_sliders(Side side) const {
    return pieces(side) & (kinds[kRook] | kinds[kQueen]);
  }
  Square king(Side side) const { return lowest(pieces(side, kKing)); }

  // These two are for a square that is occupied.
  Side side_at(Square square) const { return pieces(kWhite) & bit(square) ? kWhite : kBlack; }
  Kind kind_at(Square square) const {
    int kind = 0;
    for (int other_kind = kKnight; other_kind <= kKing; ++other_kind)
      kind += other_kind * static_cast<int>(kinds[other_kind] >> square & 1);
    return static_cast<Kind>(kind);
  }

  Bitboard attackers(Square square, Side side, Bitboard blockers) const {
    return (pawn_attacks(bit(square), other(side)) & pieces(side, kPawn)) |
           (kAttacks.knight[square] & pieces(side, kKnight)) |
           (kAttacks.king[square] & pieces(side, kKing)) |
           (bishop_attacks(square, blockers) & diagonal_sliders(side)) |
           (rook_attacks(square, blockers) & straight_sliders(side));
  }
  Bitboard checkers() const { return attackers(king(turn), other(turn), occupied()); }
  // The side's pieces that alone stand between its king and an enemy slider.
  Bitboard pinned(Side side) const;

  // These three are for a legal move.
  bool is_castling(Move move) const { return (pieces(turn) & bit(to_of(move))) != 0; }
  std::optional<Kind> captured_by(Move move) const {
    if (pieces(other(turn)) & bit(to_of(move))) return kind_at(to_of(move));
    if (en_passant == bit(to_of(move)) && kind_at(from_of(move)) == kPawn) return kPawn;
    return std::nullopt;
  }
  void play(Move move);

  // Takes any number.
  bool is_legal(Move move) const;
  bool can_castle_with(Square rook) const;
  // Whether the mover's king is safe once the piece has gone there, taking what is on `victim`.
  bool is_safe(Square from, Square to, Square victim) const;

  // Adds a piece or removes it.
  void toggle(Side side, Kind kind, Square square) {
    sides[index_of(side)] ^= bit(square);
    kinds[kind] ^= bit(square);
  }
  // Notes the square that an enemy pawn has just passed, if it can be taken there.
  void offer_en_passant(Square passed);

  // Neither side can ever mate.
  bool has_insufficient_material() const;
  // Equal for positions that repeat each other.
  std::uint64_t hash() const { return hash_change({}); }
  std::uint64_t hash_change(const Board& before) const;
};

}  // namespace ludus::chess
