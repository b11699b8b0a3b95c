#include "games/chess/evaluation.h"

#include <algorithm>

#include "games/chess/exchange.h"
#include "games/chess/moves.h"
#include "games/chess/position.h"

namespace ludus::chess {
namespace {

using namespace alphabeta;

// Ranks count from a side's own end.
enum Term {
  kMaterial = 0,                    // By kind.
  kPlacement = kMaterial + 6,       // By kind, rank and distance from the edge.
  kMobility = kPlacement + 6 * 32,  // By kind from the knight, and squares up to 15.
  kPassed = kMobility + 4 * 16,     // This and the next five by rank.
  kPassedAndFree = kPassed + 8,
  kPassedFromOwnKing = kPassedAndFree + 8,
  kPassedFromEnemyKing = kPassedFromOwnKing + 8,
  kSupported = kPassedFromEnemyKing + 8,
  kSideBySide = kSupported + 8,
  kKingAttack = kSideBySide + 8,  // This and the next two by kind.
  kSafeCheck = kKingAttack + 6,
  kThreatened = kSafeCheck + 6,
  kKingAttackers = kThreatened + 6,  // By their number up to 5, with a queen on the board.
  kDoubled = kKingAttackers + 6,
  kIsolated,
  kBackward,
  kIsland,
  kShieldNear,
  kShieldFar,
  kKingOnOpenFile,
  kWeakNearKing,
  kCentreControl,
  kBishopPair,
  kPawnOnBishopColour,
  kOutpost,
  kConnectedRooks,
  kRookOnOpenFile,
  kRookOnHalfOpenFile,
  kQueenAndBishopInLine,
  kHanging,
  kTempo,
  kTerms,
};

constexpr int operator+(Term first, Kind kind) { return static_cast<int>(first) + kind; }

constexpr std::array<Weight, kTerms> kWeights = {{
#include "games/chess/weights.inc"
}};

constexpr Bitboard kCentre = (file_bits(3) | file_bits(4)) & (rank_bits(3) | rank_bits(4));

int distance(Square a, Square b) {
  return std::max(std::abs(file_of(a) - file_of(b)), std::abs(rank_of(a) - rank_of(b)));
}
int from_edge(int line) { return std::min(line, 7 - line); }

// The squares ahead of these, on their files.
Bitboard ahead(Bitboard squares, Side side) {
  squares = advance(squares, side);
  for (const int step : {8, 16, 32}) squares |= side == kWhite ? squares << step : squares >> step;
  return squares;
}

Bitboard files_of(Bitboard squares) {
  return squares | ahead(squares, kWhite) | ahead(squares, kBlack);
}
Bitboard beside(Bitboard squares) { return west(squares) | east(squares); }

struct Attacks {
  std::array<Bitboard, 6> by_kind{};
  Bitboard all = 0;

  void add(Kind kind, Bitboard squares) {
    by_kind[kind] |= squares;
    all |= squares;
  }
};

// One side's terms.
template <Side Us, typename Sink>
class SideTerms {
 public:
  SideTerms(const Board& board, Sink& sink) : board_(board), sink_(sink) {}

  Attacks count_pieces() {
    Attacks attacks;
    attacks.add(kPawn, pawn_attacks(pawns_, Us));
    attacks.add(kKing, kAttacks.king[board_.king(Us)]);
    int attackers = 0;
    for (const Kind kind : kKinds) {
      add(kMaterial + kind, board_.pieces(Us, kind));
      for (const Square square : Squares{board_.pieces(Us, kind)}) {
        add_count(kPlacement + 32 * kind + 4 * rank(square) + from_edge(file_of(square)));
        if (kind == kPawn || kind == kKing) continue;
        const Bitboard reach = attacks_of(kind, square, board_.occupied());
        attacks.add(kind, reach);
        attackers += (reach & enemy_king_zone_) != 0;
        count_piece(kind, square, reach);
      }
    }
    if (board_.pieces(Us, kQueen)) add_count(kKingAttackers + std::min(attackers, 5));
    if (std::popcount(board_.pieces(Us, kBishop)) > 1) add_count(kBishopPair);
    add(kOutpost,
        board_.pieces(Us, kKnight) & attacks.by_kind[kPawn] & ~beside(ahead(enemy_pawns_, kThem)));
    return attacks;
  }

  void count_pawns(const Attacks& theirs) {
    const Bitboard files = files_of(pawns_);
    const Bitboard can_be_helped = beside(pawns_ | ahead(pawns_, Us));
    add(kDoubled, pawns_ & ahead(pawns_, Us));
    add(kIsolated, pawns_ & ~beside(files));
    add(kBackward, pawns_ & beside(files) & ~can_be_helped & advance(theirs.by_kind[kPawn], kThem));
    add(kIsland, files & ~east(files) & rank_bits(0));
    for (const Square square : Squares{pawns_ & pawn_attacks(pawns_, Us)})
      add_count(kSupported + rank(square));
    for (const Square square : Squares{pawns_ & east(pawns_)})
      add_count(kSideBySide + rank(square));
    const Bitboard guarded =
        ahead(enemy_pawns_ | beside(enemy_pawns_), kThem) | ahead(pawns_, kThem);
    for (const Square square : Squares{pawns_ & ~guarded}) {
      const Square stop = square + forward(Us);
      add_count(kPassed + rank(square));
      add(kPassedAndFree + rank(square), bit(stop) & ~board_.occupied() & ~theirs.all);
      add_count(kPassedFromOwnKing + rank(square), distance(stop, board_.king(Us)) - 3);
      add_count(kPassedFromEnemyKing + rank(square), distance(stop, board_.king(kThem)) - 3);
    }
  }

  void count_king_and_threats(const Attacks& ours, const Attacks& theirs) {
    const Bitboard king = board_.pieces(Us, kKing);
    const Bitboard shield = advance(king | beside(king), Us);
    add(kShieldNear, pawns_ & shield);
    add(kShieldFar, pawns_ & advance(shield, Us));
    add(kKingOnOpenFile, (king | beside(king)) & ~files_of(pawns_));
    add(kCentreControl, ours.all & kCentre);
    add(kHanging, board_.pieces(kThem) & ours.all & ~theirs.all);
    const Bitboard defended = theirs.by_kind[kPawn] | theirs.by_kind[kKnight] |
                              theirs.by_kind[kBishop] | theirs.by_kind[kRook];
    add(kWeakNearKing, theirs.by_kind[kKing] & ours.all & ~defended);
    Bitboard by_cheaper = ours.by_kind[kPawn];
    for (const Kind kind : {kKnight, kBishop, kRook, kQueen}) {
      add(kSafeCheck + kind, attacks_of(kind, board_.king(kThem), board_.occupied()) &
                                 ours.by_kind[kind] & ~theirs.all & ~board_.pieces(Us));
      add(kThreatened + kind, board_.pieces(kThem, kind) & by_cheaper);
      if (kind != kKnight) by_cheaper |= ours.by_kind[kKnight] | ours.by_kind[kind];
    }
  }

 private:
  static constexpr Side kThem = other(Us);

  static int rank(Square square) { return Us == kWhite ? rank_of(square) : 7 - rank_of(square); }
  void add_count(int term, int count = 1) { sink_.add(term, sign_ * count); }
  void add(int term, Bitboard squares) { add_count(term, std::popcount(squares)); }

  void count_piece(Kind kind, Square square, Bitboard reach) {
    const int room = std::popcount(reach & ~pawns_ & ~board_.pieces(Us, kKing) &
                                   ~pawn_attacks(enemy_pawns_, kThem));
    add_count(kMobility + 16 * (kind - kKnight) + std::min(room, 15));
    add(kKingAttack + kind, reach & enemy_king_zone_);
    if (kind == kBishop) {
      add(kQueenAndBishopInLine, reach & board_.pieces(Us, kQueen));
      add(kPawnOnBishopColour,
          pawns_ & (bit(square) & kDarkSquares ? kDarkSquares : ~kDarkSquares));
    }
    if (kind != kRook) return;
    add(kConnectedRooks, reach & board_.pieces(Us, kRook));
    const Bitboard file = file_bits(file_of(square));
    if (!(file & pawns_)) add_count(file & enemy_pawns_ ? kRookOnHalfOpenFile : kRookOnOpenFile);
  }

  const Board& board_;
  Sink& sink_;
  int sign_ = board_.turn == Us ? 1 : -1;
  Bitboard pawns_ = board_.pieces(Us, kPawn);
  Bitboard enemy_pawns_ = board_.pieces(kThem, kPawn);
  Bitboard enemy_king_zone_ =
      kAttacks.king[board_.king(kThem)] | advance(kAttacks.king[board_.king(kThem)], kThem);
};

template <typename Sink>
void count_terms(const Board& board, Sink& sink) {
  SideTerms<kWhite, Sink> white(board, sink);
  SideTerms<kBlack, Sink> black(board, sink);
  const Attacks by_white = white.count_pieces();
  const Attacks by_black = black.count_pieces();
  white.count_pawns(by_black);
  black.count_pawns(by_white);
  white.count_king_and_threats(by_white, by_black);
  black.count_king_and_threats(by_black, by_white);
  sink.add(kTempo, 1);
}

// In minor pieces, of which a rook is nearly two and a queen four.
int force(const Board& board, Bitboard squares) {
  return std::popcount(squares & (board.kinds[kKnight] | board.kinds[kBishop])) +
         2 * std::popcount(squares & board.kinds[kRook]) +
         4 * std::popcount(squares & board.kinds[kQueen]);
}

int phase_of(const Board& board) {
  return std::min(kOpening, kOpening * force(board, board.occupied()) / 24);
}

// Endings that games between masters end before, so that no weight can learn them.
int correct_for_ending(const Board& board, int score) {
  const Side leader = score > 0 ? board.turn : other(board.turn);
  const int ours = force(board, board.pieces(leader));
  const int theirs = force(board, board.pieces(other(leader)));
  const bool knights_alone =
      board.pieces(leader) == (board.pieces(leader, kKnight) | board.pieces(leader, kKing));
  if (!board.pieces(leader, kPawn) && (ours - theirs <= 1 || (knights_alone && ours == 2)))
    return score / 8;
  const Bitboard bishops = board.kinds[kBishop];
  if (ours == 1 && theirs == 1 && (bishops & kDarkSquares) && (bishops & ~kDarkSquares))
    return score / 2;
  if (theirs > 0 || ours < 2) return score;
  const Square hunted = board.king(other(leader));
  const int cornered = 25 * (6 - from_edge(file_of(hunted)) - from_edge(rank_of(hunted))) +
                       20 * (7 - distance(hunted, board.king(leader)));
  return score + (score > 0 ? cornered : -cornered);
}

std::optional<Counted> count_position(const State& state) {
  const Board& board = Position::of(state).board();
  OrderedMoves captures;
  list_good_captures(board, captures);
  const bool wins_material = std::ranges::any_of(
      captures, [&](const auto& entry) { return static_exchange(board, entry.move) > 50; });
  if (board.checkers() || wins_material || board.move_number < 6) return std::nullopt;
  Counted counted{.phase = phase_of(board)};
  count_terms(board, counted);
  return counted;
}

}  // namespace

[[gnu::flatten]] int evaluate(const Board& board) {
  WeightedSum sum(kWeights);
  count_terms(board, sum);
  return std::clamp(correct_for_ending(board, sum.total(phase_of(board))) *
                        (250 - std::min(board.quiet_plies, 100)) / 250,
                    -15'000, 15'000);
}

const Tunable& tunable_evaluation() {
  static const Tunable tunable = [] {
    Tunable made{std::vector<Weight>(kTerms), count_position};
    for (const Kind kind : {kPawn, kKnight, kBishop, kRook, kQueen})
      made.start[kMaterial + kind] = {kWorth[kind], kWorth[kind] * 5 / 4};
    return made;
  }();
  return tunable;
}

}  // namespace ludus::chess
