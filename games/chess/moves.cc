#include "games/chess/moves.h"

#include "games/chess/exchange.h"

namespace ludus::chess {
namespace {

using alphabeta::MovePicker;

// Where the side that is not to move attacks. Its sliders see through the mover's king, so that the
// king cannot retreat along their line.
Bitboard attacked(const Board& board) {
  const Side enemy = other(board.turn);
  const Bitboard blockers = board.occupied() ^ board.pieces(board.turn, kKing);
  Bitboard squares =
      pawn_attacks(board.pieces(enemy, kPawn), enemy) | kAttacks.king[board.king(enemy)];
  for (const Square from : Squares{board.pieces(enemy, kKnight)}) squares |= kAttacks.knight[from];
  for (const Square from : Squares{board.diagonal_sliders(enemy)})
    squares |= bishop_attacks(from, blockers);
  for (const Square from : Squares{board.straight_sliders(enemy)})
    squares |= rook_attacks(from, blockers);
  return squares;
}

// Gives a sink whole sets of legal moves, so that counting them needs no loop over each.
template <Side Us, typename Sink>
class Generator {
 public:
  Generator(const Board& board, Sink& sink)
      : board_(board), sink_(sink), occupied_(board.occupied()), king_(board.king(Us)) {}

  void run(Bitboard danger) {
    sink_.piece(king_, kAttacks.king[king_] & ~board_.pieces(Us) & ~danger);
    Bitboard targets = ~board_.pieces(Us);
    if (danger & bit(king_)) {
      const Bitboard checkers = board_.checkers();
      if (!std::has_single_bit(checkers)) return;
      targets = kAttacks.between[king_][lowest(checkers)] | checkers;
    } else {
      castle();
    }
    const Bitboard pinned = board_.pinned(Us);
    move_pieces(board_.pieces(Us) & ~pinned, targets);
    for (const Square from : Squares{pinned})
      move_pieces(bit(from), targets & kAttacks.line[king_][from]);
    take_en_passant();
  }

 private:
  static constexpr Side kThem = other(Us);

  void move_pieces(Bitboard movers, Bitboard targets) {
    for (const Square from : Squares{movers & board_.kinds[kKnight]})
      sink_.piece(from, kAttacks.knight[from] & targets);
    for (const Square from : Squares{movers & board_.diagonal_sliders(Us)})
      sink_.piece(from, bishop_attacks(from, occupied_) & targets);
    for (const Square from : Squares{movers & board_.straight_sliders(Us)})
      sink_.piece(from, rook_attacks(from, occupied_) & targets);
    const Bitboard ahead = advance(movers & board_.kinds[kPawn], Us);
    const Bitboard steps = ahead & ~occupied_;
    sink_.pawns(steps & targets, forward(Us));
    sink_.pawns(advance(steps, Us) & ~occupied_ & rank_bits(Us == kWhite ? 3 : 4) & targets,
                2 * forward(Us));
    sink_.pawns(west(ahead) & board_.pieces(kThem) & targets, forward(Us) - 1);
    sink_.pawns(east(ahead) & board_.pieces(kThem) & targets, forward(Us) + 1);
  }

  void castle() {
    for (const Square rook : Squares{board_.castling_rooks & home_rank(Us)}) {
      if (!(kAttacks.between[king_][rook] & occupied_) && board_.can_castle_with(rook))
        sink_.piece(king_, bit(rook));
    }
  }

  void take_en_passant() {
    for (const Square from :
         Squares{pawn_attacks(board_.en_passant, kThem) & board_.pieces(Us, kPawn)}) {
      const Square to = lowest(board_.en_passant);
      if (board_.is_safe(from, to, to - forward(Us))) sink_.en_passant(from, to);
    }
  }

  const Board& board_;
  Sink& sink_;
  Bitboard occupied_;
  Square king_;
};

template <typename Sink>
void generate(const Board& board, Bitboard danger, Sink& sink) {
  if (board.turn == kWhite) {
    Generator<kWhite, Sink>(board, sink).run(danger);
  } else {
    Generator<kBlack, Sink>(board, sink).run(danger);
  }
}

struct Counter {
  int count = 0;

  void piece(Square /*from*/, Bitboard targets) { count += std::popcount(targets); }
  void pawns(Bitboard targets, int /*step*/) {
    count += std::popcount(targets) + 3 * std::popcount(targets & kEndRanks);
  }
  void en_passant(Square /*from*/, Square /*to*/) { ++count; }
};

enum class Wanted : std::uint8_t { kAll, kTactics, kQuiet };

// Calls `visit` with each wanted move and the kind of piece that makes it.
template <Wanted kWanted, typename Visit>
struct Visitor {
  const Board& board;
  Visit visit;

  Bitboard wanted(Bitboard targets) const {
    const Bitboard enemies = board.pieces(other(board.turn));
    if constexpr (kWanted == Wanted::kAll) return targets;
    return targets & (kWanted == Wanted::kTactics ? enemies : ~enemies);
  }

  void piece(Square from, Bitboard targets) {
    if (!wanted(targets)) return;
    const Kind kind = board.kind_at(from);
    for (const Square to : Squares{wanted(targets)}) visit(make_move(from, to), kind);
  }
  void pawns(Bitboard targets, int step) {
    for (const Square to : Squares{wanted(targets) & ~kEndRanks})
      visit(make_move(to - step, to), kPawn);
    if constexpr (kWanted == Wanted::kQuiet) return;
    for (const Square to : Squares{targets & kEndRanks}) {
      for (const Kind kind : {kQueen, kKnight, kRook, kBishop})
        visit(make_move(to - step, to, kind), kPawn);
    }
  }
  void en_passant(Square from, Square to) {
    if constexpr (kWanted != Wanted::kQuiet) visit(make_move(from, to), kPawn);
  }
};

template <Wanted kWanted, typename Visit>
void for_each_move(const Board& board, Bitboard danger, Visit visit) {
  Visitor<kWanted, Visit> visitor{board, visit};
  generate(board, danger, visitor);
}

// Of the attacked squares, tactics depend only on the king's own, and on those where it captures.
Bitboard attacked_at_king(const Board& board) {
  const Side enemy = other(board.turn);
  const Square king = board.king(board.turn);
  Bitboard squares = 0;
  for (const Square square : Squares{bit(king) | (kAttacks.king[king] & board.pieces(enemy))}) {
    if (board.attackers(square, enemy, board.occupied() ^ bit(king))) squares |= bit(square);
  }
  return squares;
}

int history_key(const Board& board, Move move, Kind mover) {
  return 64 * (6 * index_of(board.turn) + mover) + to_of(move);
}

MovePicker::Entry tactic_entry(const Board& board, Move move, Kind mover) {
  const bool underpromotes = promotion_of(move) != kPawn && promotion_of(move) != kQueen;
  const int base = underpromotes ? 2 * alphabeta::kBadTactic : alphabeta::kGoodTactic;
  return MovePicker::entry_of(move, base + 16 * material_gain(board, move) - mover,
                              history_key(board, move, mover),
                              board.captured_by(move).value_or(kKing));
}

MovePicker::Entry quiet_entry(const Board& board, Move move, Kind mover, Bitboard danger) {
  const Bitboard threats = (danger >> from_of(move) & 1) + 2 * (danger >> to_of(move) & 1);
  return MovePicker::entry_of(move, 0, history_key(board, move, mover), static_cast<int>(threats));
}

}  // namespace

void list_moves(const Board& board, MoveList& moves) {
  moves.clear();
  for_each_move<Wanted::kAll>(board, attacked(board),
                              [&](Move move, Kind /*mover*/) { moves.push_back(move); });
}

void list_tactics(const Board& board, MovePicker& moves) {
  for_each_move<Wanted::kTactics>(board, attacked_at_king(board), [&](Move move, Kind mover) {
    moves.add(tactic_entry(board, move, mover));
  });
}

void list_quiet(const Board& board, MovePicker& moves) {
  const Bitboard danger = attacked(board);
  for_each_move<Wanted::kQuiet>(board, danger, [&](Move move, Kind mover) {
    moves.add(quiet_entry(board, move, mover, danger));
  });
}

MovePicker::Entry listed(const Board& board, Move move) {
  const Kind mover = board.kind_at(from_of(move));
  return material_gain(board, move) > 0 ? tactic_entry(board, move, mover)
                                        : quiet_entry(board, move, mover, attacked(board));
}

int count_moves(const Board& board) {
  Counter counter;
  generate(board, attacked(board), counter);
  return counter.count;
}

std::uint64_t perft(const Board& board, int depth) {
  if (depth <= 1) return depth == 0 ? 1 : count_moves(board);
  std::uint64_t nodes = 0;
  for_each_move<Wanted::kAll>(board, attacked(board), [&](Move move, Kind /*mover*/) {
    Board next = board;
    next.play(move);
    nodes += perft(next, depth - 1);
  });
  return nodes;
}

}  // namespace ludus::chess
