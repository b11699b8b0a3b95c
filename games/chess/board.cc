#include "games/chess/board.h"

#include <algorithm>

#include "core/search/alphabeta/scores.h"

namespace ludus::chess {
namespace {

using alphabeta::zobrist;
using alphabeta::zobrist_key;

Bitboard span(Square from, Square to) { return kAttacks.between[from][to] | bit(from) | bit(to); }

Bitboard pawn_reach(const Board& board, Square from) {
  const Bitboard empty = ~board.occupied();
  const Bitboard step = advance(bit(from), board.turn) & empty;
  const Bitboard leap = advance(step, board.turn) & empty & rank_bits(board.turn == kWhite ? 3 : 4);
  return step | leap |
         (pawn_attacks(bit(from), board.turn) &
          (board.pieces(other(board.turn)) | board.en_passant));
}

// Each kind of piece has a plane of keys too.
enum Plane { kWhitePlane = 6, kTurnPlane, kRightsPlane };

// It has no branches, which the processor would often guess wrong.
inline std::uint64_t key_at(const Board& board, Square square) {
  const auto mask = [&](Bitboard squares) { return 0 - (squares >> square & 1); };
  return (zobrist_key(board.kind_at(square), square) & mask(board.occupied())) ^
         (zobrist_key(kWhitePlane, square) & mask(board.pieces(kWhite)));
}

}  // namespace

Bitboard Board::pinned(Side side) const {
  const Square target = king(side);
  const Side enemy = other(side);
  const Bitboard snipers = (bishop_attacks(target, pieces(enemy)) & diagonal_sliders(enemy)) |
                           (rook_attacks(target, pieces(enemy)) & straight_sliders(enemy));
  Bitboard found = 0;
  for (const Square sniper : Squares{snipers}) {
    const Bitboard shields = kAttacks.between[target][sniper] & pieces(side);
    if (std::has_single_bit(shields)) found |= shields;
  }
  return found;
}

void Board::play(Move move) {
  const Square from = from_of(move);
  const Square to = to_of(move);
  const Kind kind = kind_at(from);
  const Side enemy = other(turn);
  ++quiet_plies;
  if (is_castling(move)) {
    toggle(turn, kRook, to);
    toggle(turn, kRook, castled_rook(from, to));
    toggle(turn, kKing, castled_king(from, to));
  } else {
    if (pieces(enemy) & bit(to)) {
      toggle(enemy, kind_at(to), to);
      quiet_plies = 0;
    } else if (kind == kPawn && en_passant == bit(to)) {
      toggle(enemy, kPawn, to - forward(turn));
    }
    toggle(turn, promotion_of(move) == kPawn ? kind : promotion_of(move), to);
  }
  toggle(turn, kind, from);
  if (kind == kPawn) quiet_plies = 0;
  castling_rooks &= ~(bit(from) | bit(to) | (kind == kKing ? home_rank(turn) : 0));
  en_passant = 0;
  passed_file = -1;
  move_number += turn == kBlack;
  turn = enemy;
  if (kind == kPawn && (from ^ to) == 16) offer_en_passant((from + to) / 2);
}

void Board::offer_en_passant(Square passed) {
  for (const Square from : Squares{pawn_attacks(bit(passed), other(turn)) & pieces(turn, kPawn)}) {
    passed_file = static_cast<std::int8_t>(file_of(passed));
    if (is_safe(from, passed, passed - forward(turn))) en_passant = bit(passed);
  }
}

bool Board::is_safe(Square from, Square to, Square victim) const {
  const Bitboard blockers = (occupied() & ~bit(from) & ~bit(victim)) | bit(to);
  return (attackers(from == king(turn) ? to : king(turn), other(turn), blockers) & ~bit(victim)) ==
         0;
}

bool Board::can_castle_with(Square rook) const {
  const Square from = king(turn);
  const Bitboard others = occupied() ^ bit(from) ^ bit(rook);
  const Bitboard walk = span(from, castled_king(from, rook));
  if (others & (walk | span(rook, castled_rook(from, rook)))) return false;
  Bitboard threats = 0;
  for (const Square square : Squares{walk}) threats |= attackers(square, other(turn), others);
  return threats == 0;
}

bool Board::is_legal(Move move) const {
  const Square from = from_of(move);
  const Square to = to_of(move);
  if (!(pieces(turn) & bit(from)) || promotion_of(move) > kQueen) return false;
  const Kind kind = kind_at(from);
  if ((promotion_of(move) != kPawn) != (kind == kPawn && (bit(to) & kEndRanks))) return false;
  if (pieces(turn) & bit(to))
    return kind == kKing && (castling_rooks & bit(to)) && can_castle_with(to);
  if (!(bit(to) & (kind == kPawn ? pawn_reach(*this, from) : attacks_of(kind, from, occupied()))))
    return false;
  return is_safe(from, to, kind == kPawn && en_passant == bit(to) ? to - forward(turn) : to);
}

bool Board::has_insufficient_material() const {
  if (kinds[kPawn] | kinds[kRook] | kinds[kQueen]) return false;
  if (kinds[kKnight]) return std::has_single_bit(kinds[kKnight] | kinds[kBishop]);
  return !(kinds[kBishop] & kDarkSquares) || !(kinds[kBishop] & ~kDarkSquares);
}

// A square changes its owner in any move, but for a king and a rook that swap places in Chess960.
std::uint64_t Board::hash_change(const Board& before) const {
  std::uint64_t key = zobrist(kTurnPlane, turn != before.turn) ^
                      zobrist(kRightsPlane, castling_rooks ^ before.castling_rooks ^ en_passant ^
                                                before.en_passant);
  for (const Square square : Squares{(sides[0] ^ before.sides[0]) | (sides[1] ^ before.sides[1]) |
                                     (kinds[kKing] ^ before.kinds[kKing])})
    key ^= key_at(*this, square) ^ key_at(before, square);
  return key;
}

}  // namespace ludus::chess
