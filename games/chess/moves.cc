#include "games/chess/moves.h"

#include "games/chess/exchange.h"

namespace ludus::chess {
namespace {

// Gives a sink whole sets of legal moves, so that counting them needs no loop over each.
template <Side Us, typename Sink>
class Generator {
 public:
  Generator(const Board& board, Sink& sink)
      : board_(board), sink_(sink), occupied_(board.occupied()), king_(board.king(Us)) {}

  void run() {
    const Bitboard danger = attacked();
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

  // Sliders see through the king, so that it cannot retreat along their line.
  Bitboard attacked() const {
    const Bitboard blockers = occupied_ ^ bit(king_);
    Bitboard squares =
        pawn_attacks(board_.pieces(kThem, kPawn), kThem) | kAttacks.king[board_.king(kThem)];
    for (const Square from : Squares{board_.pieces(kThem, kKnight)})
      squares |= kAttacks.knight[from];
    for (const Square from : Squares{board_.diagonal_sliders(kThem)})
      squares |= bishop_attacks(from, blockers);
    for (const Square from : Squares{board_.straight_sliders(kThem)})
      squares |= rook_attacks(from, blockers);
    return squares;
  }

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
      if (board_.is_safe(from, to, to - forward(Us))) sink_.piece(from, board_.en_passant);
    }
  }

  const Board& board_;
  Sink& sink_;
  Bitboard occupied_;
  Square king_;
};

template <typename Sink>
void generate(const Board& board, Sink& sink) {
  if (board.turn == kWhite) {
    Generator<kWhite, Sink>(board, sink).run();
  } else {
    Generator<kBlack, Sink>(board, sink).run();
  }
}

struct Counter {
  int count = 0;

  void piece(Square /*from*/, Bitboard targets) { count += std::popcount(targets); }
  void pawns(Bitboard targets, int /*step*/) {
    count += std::popcount(targets) + 3 * std::popcount(targets & kEndRanks);
  }
};

template <typename Visit>
struct Visitor {
  Visit visit;
  Bitboard wanted;  // Destinations. A promotion is always wanted.

  void piece(Square from, Bitboard targets) {
    for (const Square to : Squares{targets & wanted}) visit(make_move(from, to));
  }
  void pawns(Bitboard targets, int step) {
    for (const Square to : Squares{targets & wanted & ~kEndRanks}) visit(make_move(to - step, to));
    for (const Square to : Squares{targets & kEndRanks}) {
      for (const Kind kind : {kQueen, kKnight, kRook, kBishop})
        visit(make_move(to - step, to, kind));
    }
  }
};

template <typename Visit>
void for_each_move(const Board& board, Visit visit, Bitboard wanted = ~Bitboard{0}) {
  Visitor<Visit> visitor{visit, wanted};
  generate(board, visitor);
}

int order_of(const Board& board, Move move) {
  const int gain = material_gain(board, move);
  if (gain == 0) return 0;
  const Kind mover = board.kind_at(from_of(move));
  const int rank = 8 * gain - mover;
  const bool underpromotes = promotion_of(move) != kPawn && promotion_of(move) != kQueen;
  const bool safe = promotion_of(move) == kPawn && gain >= kWorth[mover];
  return !underpromotes && (safe || static_exchange(board, move) >= -20)
             ? alphabeta::kGoodTactic + rank
             : 2 * alphabeta::kBadTactic + rank;
}

}  // namespace

void list_moves(const Board& board, MoveList& moves) {
  moves.clear();
  for_each_move(board, [&](Move move) { moves.push_back(move); });
}

void list_ordered_moves(const Board& board, alphabeta::MovePicker& moves) {
  const Bitboard tactical = board.pieces(other(board.turn)) | board.en_passant | kEndRanks;
  for_each_move(board, [&](Move move) {
    moves.add(move, tactical & bit(to_of(move)) ? order_of(board, move) : 0,
              64 * (6 * index_of(board.turn) + board.kind_at(from_of(move))) + to_of(move));
  });
}

void list_good_captures(const Board& board, alphabeta::MovePicker& moves) {
  const auto add = [&](Move move) {
    if (const int order = order_of(board, move); order > 0) moves.add(move, order);
  };
  for_each_move(board, add, board.pieces(other(board.turn)) | board.en_passant);
}

int count_moves(const Board& board) {
  Counter counter;
  generate(board, counter);
  return counter.count;
}

std::uint64_t perft(const Board& board, int depth) {
  if (depth <= 1) return depth == 0 ? 1 : count_moves(board);
  std::uint64_t nodes = 0;
  for_each_move(board, [&](Move move) {
    Board next = board;
    next.play(move);
    nodes += perft(next, depth - 1);
  });
  return nodes;
}

}  // namespace ludus::chess
