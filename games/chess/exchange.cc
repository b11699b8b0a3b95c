#include "games/chess/exchange.h"

#include <algorithm>

namespace ludus::chess {
namespace {

// What `side` can gain, or 0 by declining, when a piece worth `prize` stands on the square.
int recapture(const Board& board, Square square, Side side, Bitboard occupied, int prize) {
  const Bitboard attackers = board.attackers(square, side, occupied) & occupied;
  if (!attackers) return 0;
  const Kind cheapest =
      *std::ranges::find_if(kKinds, [&](Kind kind) { return attackers & board.kinds[kind]; });
  const Bitboard rest = occupied ^ bit(lowest(attackers & board.kinds[cheapest]));
  return std::max(0, prize - recapture(board, square, other(side), rest, kWorth[cheapest]));
}

}  // namespace

int at_risk(const Board& board, Square square) {
  return recapture(board, square, other(board.side_at(square)), board.occupied() ^ bit(square),
                   kWorth[board.kind_at(square)]);
}

int static_exchange(const Board& board, Move move) {
  if (board.is_castling(move)) return 0;
  const Kind mover =
      promotion_of(move) == kPawn ? board.kind_at(from_of(move)) : promotion_of(move);
  const Bitboard occupied = board.occupied() & ~bit(from_of(move)) & ~bit(to_of(move));
  return material_gain(board, move) -
         recapture(board, to_of(move), other(board.turn), occupied, kWorth[mover]);
}

bool exchange_gains(const Board& board, Move move, int least) {
  const int spare = material_gain(board, move) - least;
  if (spare < 0) return false;
  const Kind risked = std::max(board.kind_at(from_of(move)), promotion_of(move));
  return risked == kKing || spare >= kWorth[risked] || static_exchange(board, move) >= least;
}

}  // namespace ludus::chess
