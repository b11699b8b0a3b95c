#include <algorithm>

#include "core/util/hash.h"
#include "games/chess/encodings.h"
#include "games/chess/exchange.h"
#include "games/chess/material.h"
#include "games/chess/position.h"

namespace ludus::chess {
namespace {

// Where planes come in two sets, the side to move has the first.
constexpr int kPieces = 0;
constexpr int kAttackedBy = 12;
constexpr int kAttackerCount = 24;
constexpr int kRecent = 26;  // From and to, for each of the last two moves.
constexpr int kCastling = 30;
constexpr int kEnPassant = 31;
constexpr int kPinned = 32;
constexpr int kPassedPawn = 33;
constexpr int kCheck = 34;
constexpr int kRepeated = 35;
constexpr int kQuietPlies = 36;
constexpr int kRank = 37;
constexpr int kFile = 38;
constexpr int kOnes = 39;
constexpr int kAttackPlanes = 40;
constexpr int kLead = 40;         // Ahead, then behind.
constexpr int kSettledLead = 42;  // The same once the captures are over.
constexpr int kLoose = 44;        // What a piece stands to lose.
constexpr int kBestCapture = 46;  // From and to.
constexpr int kExchangePlanes = 48;
constexpr int kRecentMoves = 2;

// A move's logit is a sum: its way out of its origin, its piece's arrival at its destination, and
// any promotion other than to a queen.
constexpr int kKnightWays = 56;
constexpr int kArrivals = 64;
constexpr int kUnderpromotions = 70;
constexpr int kPolicyPlanes = 73;

// The side to move is always at the bottom.
int cell_for(Side side, Square square) { return side == kWhite ? cell_of(square) : square; }

int way_between(int from_cell, int to_cell) {
  const int across = to_cell % 8 - from_cell % 8;
  const int down = to_cell / 8 - from_cell / 8;
  if (std::abs(across * down) == 2)
    return kKnightWays + 4 * (across > 0) + 2 * (down > 0) + (std::abs(across) == 2);
  const int compass = 3 * (std::clamp(down, -1, 1) + 1) + std::clamp(across, -1, 1) + 1;
  return 7 * (compass - (compass > 4)) + std::max(std::abs(across), std::abs(down)) - 1;
}

Bitboard passed_pawns(const Board& board, Side side) {
  const Side enemy = other(side);
  Bitboard guarded =
      advance(board.pieces(enemy, kPawn), enemy) | pawn_attacks(board.pieces(enemy, kPawn), enemy);
  for (int i = 0; i < 5; ++i) guarded |= advance(guarded, enemy);
  return board.pieces(side, kPawn) & ~guarded;
}

class Planes {
 public:
  Planes(Side viewer, std::span<float> out) : viewer_(viewer), out_(out) {}

  void add(int plane, Bitboard squares, float amount = 1) const {
    for (const Square square : Squares{squares}) {
      float& input = out_[cell_for(viewer_, square) * (out_.size() / 64) + plane];
      input = std::min(input + amount, 1.0F);
    }
  }

  void add_side(const Board& board, Side side) const {
    const int theirs = side != viewer_;
    for (const Kind kind : kKinds) {
      add(kPieces + 6 * theirs + kind, board.pieces(side, kind));
      Bitboard all = 0;
      for (const Square from : Squares{board.pieces(side, kind)}) {
        const Bitboard attacks = kind == kPawn ? pawn_attacks(bit(from), side)
                                               : attacks_of(kind, from, board.occupied());
        add(kAttackerCount + theirs, attacks, 0.25F);
        all |= attacks;
      }
      add(kAttackedBy + 6 * theirs + kind, all);
    }
    add(kPinned, board.pinned(side));
    add(kPassedPawn, passed_pawns(board, side));
  }

  void add_material(const Board& board) const {
    const Settled settled = settle_captures(board);
    add_lead(kLead, material_lead(board));
    add_lead(kSettledLead, settled.lead);
    if (settled.capture) {
      add(kBestCapture, bit(from_of(*settled.capture)));
      add(kBestCapture + 1, bit(to_of(*settled.capture)));
    }
    for (const Square square : Squares{board.occupied() & ~board.kinds[kKing]})
      add(kLoose + (board.side_at(square) != viewer_), bit(square),
          share_of(at_risk(board, square)));
  }

 private:
  // A pawn is about a quarter, and a queen three quarters.
  static float share_of(int centipawns) { return centipawns / (centipawns + 300.0F); }

  void add_lead(int plane, int lead) const {
    add(plane + (lead < 0), ~Bitboard{0}, share_of(std::abs(lead)));
  }

  Side viewer_;
  std::span<float> out_;
};

class AttackEncoding final : public Encoding {
 public:
  AttackEncoding(std::string name, int planes)
      : Encoding(std::move(name),
                 {.inputs = {{"board", {8, 8, planes}}}, .policy_planes = kPolicyPlanes}),
        planes_(planes) {}

  void encode(const State& state, Symmetry /*symmetry*/, std::span<float> out) const override {
    const Position& position = Position::of(state);
    const Board& board = position.board();
    const Planes planes(board.turn, out);
    planes.add_side(board, kWhite);
    planes.add_side(board, kBlack);
    if (planes_ == kExchangePlanes) planes.add_material(board);
    planes.add(kCastling, board.castling_rooks);
    planes.add(kEnPassant, board.en_passant);
    for (int age = 0; age < kRecentMoves && position.played(age); ++age) {
      planes.add(kRecent + 2 * age, bit(position.played(age)->from));
      planes.add(kRecent + 2 * age + 1, bit(position.played(age)->to));
    }
    const bool check = board.checkers() != 0;
    const bool repeated = position.repetitions() > 0;
    for (int cell = 0; cell < 64; ++cell) {
      const std::span features = out.subspan(cell * planes_, planes_);
      features[kCheck] = check;
      features[kRepeated] = repeated;
      features[kQuietPlies] = std::min(board.quiet_plies, 100) / 100.0F;
      features[kRank] = 1 - rank_of(cell) / 7.0F;
      features[kFile] = file_of(cell) / 7.0F;
      features[kOnes] = 1;
    }
  }

  MoveSlots slots(const State& state, Move move, Symmetry /*symmetry*/) const override {
    const Board& board = Position::of(state).board();
    const int from = cell_for(board.turn, from_of(move));
    const int to = cell_for(board.turn, to_of(move));
    const Kind promotion = promotion_of(move);
    return {from * kPolicyPlanes + way_between(from, to),
            to * kPolicyPlanes + kArrivals + board.kind_at(from_of(move)),
            promotion == kPawn || promotion == kQueen
                ? kNoSlot
                : to * kPolicyPlanes + kUnderpromotions + promotion - kKnight};
  }

  std::uint64_t key(const State& state) const override {
    const Position& position = Position::of(state);
    std::uint64_t key =
        combine(state.hash(), 2 * position.board().quiet_plies + (position.repetitions() > 0));
    for (int age = 0; age < kRecentMoves && position.played(age); ++age)
      key = combine(key, 64 * position.played(age)->from + position.played(age)->to);
    return key;
  }

 private:
  int planes_;
};

}  // namespace

std::unique_ptr<Encoding> make_attack_encoding() {
  return std::make_unique<AttackEncoding>("attacks", kAttackPlanes);
}

std::unique_ptr<Encoding> make_exchange_encoding() {
  return std::make_unique<AttackEncoding>("exchanges", kExchangePlanes);
}

}  // namespace ludus::chess
