#pragma once

#include <algorithm>

#include "games/chess/board.h"

// What the evaluation counts.
namespace ludus::chess::terms {

constexpr int kDegreesOfDanger = 20;

// Ranks count from a side's own end.
enum Term {
  kMaterial = 0,                       // By kind.
  kPlacement = kMaterial + 6,          // By kind, rank and distance from the edge.
  kOnKingsWing = kPlacement + 6 * 32,  // By kind and rank.
  kOnEnemyKingsWing = kOnKingsWing + 6 * 8,
  kMobility = kOnEnemyKingsWing + 6 * 8,  // By kind from the knight, and squares up to 15.
  kPassed = kMobility + 4 * 16,           // This and the next seven by rank.
  kPassedAndFree = kPassed + 8,
  kPassedFromOwnKing = kPassedAndFree + 8,
  kPassedFromEnemyKing = kPassedFromOwnKing + 8,
  kSupported = kPassedFromEnemyKing + 8,
  kSideBySide = kSupported + 8,
  kShield = kSideBySide + 8,  // The rearmost own pawn on each file at the king; 0 for none.
  kStorm = kShield + 8,       // The enemy's nearest likewise, unless it is blocked.
  kKingAttack = kStorm + 8,   // This and the next by kind.
  kSafeCheck = kKingAttack + 6,
  kThreatened = kSafeCheck + 6,    // By the attacker's kind and the victim's.
  kKingDanger = kThreatened + 36,  // By its degree, without a queen and then with one.
  kFromOwnKing = kKingDanger + 2 * kDegreesOfDanger,  // This and the next by kind and distance.
  kFromEnemyKing = kFromOwnKing + 6 * 8,
  kWithPawns = kFromEnemyKing + 6 * 8,  // By kind, for each pawn of the side's more than four.
  kCandidate = kWithPawns + 6,          // By rank: a pawn that one exchange can make passed.
  kPassedAndBlocked = kCandidate + 8,
  kPassedWithClearPath = kPassedAndBlocked + 8,
  kPassedAndSupported = kPassedWithClearPath + 8,
  kDoubled = kPassedAndSupported + 8,
  kPassedFromEdge,
  kRookBehindPassed,
  kBlockedOnBishopColour,
  kKingFromPawns,
  kRestricted,
  kQueenHarassed,
  kPinned,
  kIsolated,
  kBackward,
  kIsland,
  kWeakOnOpenFile,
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
  kPawnPushThreat,
  kBehindPawn,
  kSpace,
  kUnstoppable,
  kLastPawns,
  kTempo,
  kTerms,
};

constexpr int operator+(Term first, Kind kind) { return static_cast<int>(first) + kind; }

constexpr Bitboard kCentre = (file_bits(3) | file_bits(4)) & (rank_bits(3) | rank_bits(4));

inline constexpr auto kDistances = [] {
  std::array<std::array<std::uint8_t, 64>, 64> table{};
  for (Square a = 0; a < 64; ++a) {
    for (Square b = 0; b < 64; ++b)
      table[a][b] = std::max({file_of(a) - file_of(b), file_of(b) - file_of(a),
                              rank_of(a) - rank_of(b), rank_of(b) - rank_of(a)});
  }
  return table;
}();

inline int distance(Square a, Square b) { return kDistances[a][b]; }
inline int from_edge(int line) { return std::min(line, 7 - line); }

// The squares ahead of these, on their files.
inline Bitboard ahead(Bitboard squares, Side side) {
  squares = advance(squares, side);
  for (const int step : {8, 16, 32}) squares |= side == kWhite ? squares << step : squares >> step;
  return squares;
}

inline Bitboard files_of(Bitboard squares) {
  return squares | ahead(squares, kWhite) | ahead(squares, kBlack);
}
inline Bitboard beside(Bitboard squares) { return west(squares) | east(squares); }

struct Attacks {
  std::array<Bitboard, 6> by_kind{};
  Bitboard all = 0;
  Bitboard twice = 0;
  int at_king = 0;  // How many pieces reach the squares around the enemy king.

  void add(Kind kind, Bitboard squares) {
    twice |= all & squares;
    by_kind[kind] |= squares;
    all |= squares;
  }
};

// Gives one side's counts to a sink.
template <Side Us, typename Sink>
class SideTerms {
 public:
  SideTerms(const Board& board, Sink& sink) : board_(board), sink_(sink) {}

  // The terms that depend on pawns and kings alone.
  void count_skeleton() {
    add(kMaterial + kPawn, pawns_);
    count_placement(kKing, board_.king(Us));
    int nearest = pawns_ ? 7 : 0;
    for (const Square square : Squares{pawns_}) {
      count_placement(kPawn, square);
      nearest = std::min(nearest, distance(square, board_.king(Us)));
    }
    add_count(kKingFromPawns, nearest);
    count_structure();
    count_shelter();
    for (const Square square : Squares{passed_pawns()}) {
      const Square stop = square + forward(Us);
      add_count(kPassed + rank(square));
      add_count(kPassedFromEdge, from_edge(file_of(square)));
      add(kPassedAndSupported + rank(square),
          bit(square) & (pawn_attacks(pawns_, Us) | beside(pawns_)));
      add_count(kPassedFromOwnKing + rank(square), distance(stop, board_.king(Us)) - 3);
      add_count(kPassedFromEnemyKing + rank(square), distance(stop, board_.king(kThem)) - 3);
    }
  }

  Attacks count_pieces() {
    Attacks attacks;
    attacks.add(kPawn, pawn_attacks(pawns_, Us));
    attacks.add(kKing, kAttacks.king[board_.king(Us)]);
#pragma GCC unroll 4
    for (int officer = kKnight; officer <= kQueen; ++officer) {
      const auto kind = static_cast<Kind>(officer);
      add(kMaterial + kind, board_.pieces(Us, kind));
      add_count(kWithPawns + kind,
                std::popcount(board_.pieces(Us, kind)) * (std::popcount(pawns_) - 4));
      for (const Square square : Squares{board_.pieces(Us, kind)}) {
        count_placement(kind, square);
        // A slider acts through a queen, and a rook through a rook.
        const Bitboard seen_through =
            board_.kinds[kQueen] | (kind == kRook ? board_.pieces(Us, kRook) : 0);
        const Bitboard reach =
            attacks_of(kind, square, board_.occupied() & ~(kind == kQueen ? 0 : seen_through));
        attacks.add(kind, reach);
        attacks.at_king += (reach & enemy_king_zone_) != 0;
        count_piece(kind, square, reach);
      }
    }
    add_count(kBishopPair, std::popcount(board_.pieces(Us, kBishop)) > 1);
    add(kOutpost, minors(Us) & attacks.by_kind[kPawn] & ~beside(ahead(enemy_pawns_, kThem)));
    add(kBehindPawn, minors(Us) & advance(board_.kinds[kPawn], kThem));
    add(kPinned, board_.pinned(Us) & ~pawns_);
    return attacks;
  }

  void count_passed_pawns(const Attacks& ours, const Attacks& theirs) {
    for (const Square square : Squares{passed_pawns()}) {
      const Bitboard stop = advance(bit(square), Us);
      const Bitboard path = ahead(bit(square), Us);
      add(kPassedAndFree + rank(square), stop & ~board_.occupied() & ~theirs.all);
      add(kPassedAndBlocked + rank(square), stop & board_.pieces(kThem));
      add_count(kPassedWithClearPath + rank(square),
                !(path & (board_.pieces(kThem) | (theirs.all & ~ours.all))));
      add(kRookBehindPassed, file_bits(file_of(square)) & ~path & board_.pieces(Us, kRook));
      add_count(kUnstoppable, outruns_king(square));
    }
  }

  void count_structure() {
    const Bitboard files = files_of(pawns_);
    const Bitboard can_be_helped = beside(pawns_ | ahead(pawns_, Us));
    const Bitboard denied = pawn_attacks(enemy_pawns_, kThem);
    add(kDoubled, pawns_ & ahead(pawns_, Us));
    add(kIsolated, pawns_ & ~beside(files));
    add(kBackward, pawns_ & beside(files) & ~can_be_helped & advance(denied, kThem));
    add(kWeakOnOpenFile, pawns_ & ~can_be_helped & ~files_of(enemy_pawns_));
    add(kSpace, ahead(pawns_, kThem) & files_of(beside(kCentre)) & ~denied);
    add_count(kLastPawns, std::min(std::popcount(pawns_), 2));
    add(kIsland, files & ~east(files) & rank_bits(0));
    for (const Square square : Squares{pawns_ & pawn_attacks(pawns_, Us)})
      add_count(kSupported + rank(square));
    for (const Square square : Squares{pawns_ & east(pawns_)})
      add_count(kSideBySide + rank(square));
    for (const Square square :
         Squares{pawns_ & can_be_helped & ~ahead(enemy_pawns_, kThem) & ~passed_pawns()})
      add_count(kCandidate + rank(square));
  }

  void count_shelter() {
    const Square king = board_.king(Us);
    const Bitboard before = rank_bits(rank_of(king)) | ahead(rank_bits(rank_of(king)), Us);
    const Bitboard storm = enemy_pawns_ & ~advance(pawns_, Us);
    const int middle = std::clamp(file_of(king), 1, 6);
    for (int file = middle - 1; file <= middle + 1; ++file) {
      add_count(kShield + rearmost_rank(pawns_ & before & file_bits(file)));
      add_count(kStorm + rearmost_rank(storm & before & file_bits(file)));
    }
  }

  // Dangers to a king multiply, so beside their own weights their sum has a table.
  void count_king_attack(const Attacks& ours, const Attacks& theirs) {
    const Bitboard weak =
        ours.all & ~theirs.twice & (~theirs.all | theirs.by_kind[kKing] | theirs.by_kind[kQueen]);
    const Bitboard safe = ~board_.pieces(Us) & (~theirs.all | (weak & ours.twice));
    add(kWeakNearKing, theirs.by_kind[kKing] & weak);
    int danger = 2 * ours.at_king + std::popcount(theirs.by_kind[kKing] & weak) +
                 std::popcount(theirs.by_kind[kKing] & ours.twice);
    const Bitboard diagonal = bishop_attacks(board_.king(kThem), board_.occupied());
    const Bitboard straight = rook_attacks(board_.king(kThem), board_.occupied());
    const std::array checks = {kAttacks.knight[board_.king(kThem)], diagonal, straight,
                               diagonal | straight};
    for (const Kind kind : {kKnight, kBishop, kRook, kQueen}) {
      const int can_check = (checks[kind - kKnight] & ours.by_kind[kind] & safe) != 0;
      add_count(kSafeCheck + kind, can_check);
      danger += 2 * can_check;
    }
    add_count(kKingDanger + (board_.pieces(Us, kQueen) ? kDegreesOfDanger : 0) +
              std::min(danger, kDegreesOfDanger - 1));
  }

  void count_threats(const Attacks& ours, const Attacks& theirs) {
    const Bitboard targets = board_.pieces(kThem) & ~theirs.by_kind[kPawn];
    const Bitboard officers = board_.pieces(kThem) & ~enemy_pawns_;
    for (const Kind kind : kKinds) {
      for (const Square square : Squares{ours.by_kind[kind] & (targets | officers)})
        add_count(kThreatened + 6 * kind + board_.kind_at(square));
    }
    const Bitboard pushes = advance(pawns_, Us) & ~board_.occupied() & ~theirs.by_kind[kPawn];
    add(kPawnPushThreat, pawn_attacks(pushes & (ours.all | ~theirs.all), Us) & officers);
    add(kHanging, board_.pieces(kThem) & ours.all & ~theirs.all);
    add(kCentreControl, ours.all & kCentre);
    add(kRestricted, ours.all & theirs.all & ~theirs.by_kind[kPawn] & (ours.twice | ~theirs.twice));
    const Bitboard safe = ~board_.pieces(Us) & ~theirs.twice & ~theirs.by_kind[kPawn];
    for (const Square queen : Squares{board_.pieces(kThem, kQueen)}) {
      const Bitboard sliders = (bishop_attacks(queen, board_.occupied()) & ours.by_kind[kBishop]) |
                               (rook_attacks(queen, board_.occupied()) & ours.by_kind[kRook]);
      add(kQueenHarassed,
          safe & ((kAttacks.knight[queen] & ours.by_kind[kKnight]) | (sliders & ours.twice)));
    }
  }

 private:
  static constexpr Side kThem = other(Us);

  static int rank(Square square) { return Us == kWhite ? rank_of(square) : 7 - rank_of(square); }
  void add_count(int term, int count = 1) { sink_.add(Us, term, count); }
  void add(int term, Bitboard squares) { add_count(term, std::popcount(squares)); }

  static int rearmost_rank(Bitboard squares) {
    if (!squares) return 0;
    return rank(Us == kWhite ? lowest(squares) : highest(squares));
  }
  Bitboard minors(Side side) const {
    return board_.pieces(side, kKnight) | board_.pieces(side, kBishop);
  }

  Bitboard passed_pawns() const {
    return pawns_ & ~ahead(enemy_pawns_ | beside(enemy_pawns_) | pawns_, kThem);
  }

  bool outruns_king(Square pawn) const {
    if (board_.pieces(kThem) != (enemy_pawns_ | board_.pieces(kThem, kKing))) return false;
    const Square goal = square_at(file_of(pawn), Us == kWhite ? 7 : 0);
    return std::min(7 - rank(pawn), 5) < distance(goal, board_.king(kThem)) - (board_.turn != Us);
  }

  void count_placement(Kind kind, Square square) {
    const auto beside_king = [&](Side side) { return ((square ^ board_.king(side)) & 4) == 0; };
    add_count(kPlacement + 32 * kind + 4 * rank(square) + from_edge(file_of(square)));
    add_count(kOnKingsWing + 8 * kind + rank(square), kind != kKing && beside_king(Us));
    add_count(kOnEnemyKingsWing + 8 * kind + rank(square), beside_king(kThem));
    if (kind == kKing) return;
    add_count(kFromOwnKing + 8 * kind + distance(square, board_.king(Us)));
    add_count(kFromEnemyKing + 8 * kind + distance(square, board_.king(kThem)));
  }

  void count_piece(Kind kind, Square square, Bitboard reach) {
    const int room = std::popcount(reach & ~pawns_ & ~board_.pieces(Us, kKing) &
                                   ~pawn_attacks(enemy_pawns_, kThem));
    add_count(kMobility + 16 * (kind - kKnight) + std::min(room, 15));
    add(kKingAttack + kind, reach & enemy_king_zone_);
    if (kind == kBishop) {
      add(kQueenAndBishopInLine, reach & board_.pieces(Us, kQueen));
      const Bitboard same_colour =
          pawns_ & (bit(square) & kDarkSquares ? kDarkSquares : ~kDarkSquares);
      add(kPawnOnBishopColour, same_colour);
      add(kBlockedOnBishopColour, same_colour & advance(enemy_pawns_, kThem));
    }
    if (kind != kRook) return;
    add(kConnectedRooks, reach & board_.pieces(Us, kRook));
    const Bitboard file = file_bits(file_of(square));
    if (!(file & pawns_)) add_count(file & enemy_pawns_ ? kRookOnHalfOpenFile : kRookOnOpenFile);
  }

  const Board& board_;
  Sink& sink_;
  Bitboard pawns_ = board_.pieces(Us, kPawn);
  Bitboard enemy_pawns_ = board_.pieces(kThem, kPawn);
  Bitboard enemy_king_zone_ =
      kAttacks.king[board_.king(kThem)] | advance(kAttacks.king[board_.king(kThem)], kThem);
};

template <typename Sink>
void count_skeleton(const Board& board, Sink& sink) {
  SideTerms<kWhite, Sink>(board, sink).count_skeleton();
  SideTerms<kBlack, Sink>(board, sink).count_skeleton();
}

template <typename Sink>
void count_the_rest(const Board& board, Sink& sink) {
  SideTerms<kWhite, Sink> white(board, sink);
  SideTerms<kBlack, Sink> black(board, sink);
  const Attacks by_white = white.count_pieces();
  const Attacks by_black = black.count_pieces();
  white.count_passed_pawns(by_white, by_black);
  black.count_passed_pawns(by_black, by_white);
  white.count_king_attack(by_white, by_black);
  black.count_king_attack(by_black, by_white);
  white.count_threats(by_white, by_black);
  black.count_threats(by_black, by_white);
  sink.add(kWhite, kTempo, board.turn == kWhite);
  sink.add(kBlack, kTempo, board.turn == kBlack);
}

}  // namespace ludus::chess::terms
