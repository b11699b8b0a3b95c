#include "games/chess/evaluation.h"

#include <algorithm>

#include "core/search/alphabeta/interactions.h"
#include "core/util/hash.h"
#include "core/util/vectorized.h"
#include "games/chess/exchange.h"
#include "games/chess/material.h"
#include "games/chess/position.h"
#include "games/chess/terms.h"

namespace ludus::chess {
namespace {

using namespace alphabeta;
using namespace terms;

constexpr std::array<Weight, weights_with_units(kTerms)> kFitted{{
#include "games/chess/weights.inc"
}};
constexpr auto kWeights = pack<kTerms>(kFitted);
const Interactions<kTerms> kInteractions(kFitted);

struct Sums {
  std::array<Levels, 2> levels{};
  WeightedSum for_white{kWeights};

  void add(Side side, int term, int count) {
    for_white.add(term, side == kWhite ? count : -count);
    kInteractions.add(term, static_cast<std::int16_t>(count), levels[index_of(side)]);
  }
  int total(Side mover, int phase) const {
    return mover == kWhite
               ? kInteractions.total(levels[0], levels[1], phase) + for_white.total(phase)
               : kInteractions.total(levels[1], levels[0], phase) - for_white.total(phase);
  }
};

struct CountsForMover {
  Side mover;
  Counted counted;

  void add(Side side, int term, int count) { counted.add(term, count, side != mover); }
};

constexpr std::size_t kSkeletons = 4096;

// Pawns and kings seldom move, so their sum is remembered.
Sums weigh_skeleton(const Board& board) {
  struct Known {
    std::array<Levels, 2> levels;
    std::uint64_t key;
    PackedWeight sum;
  };
  thread_local std::vector<Known> table(kSkeletons);
  const std::uint64_t key = combine(mix(board.pieces(kWhite, kPawn) | board.king(kWhite)),
                                    board.pieces(kBlack, kPawn) | board.king(kBlack));
  Known& known = table[key % kSkeletons];
  if (known.key != key) {
    Sums fresh;
    count_skeleton(board, fresh);
    known = {fresh.levels, key, fresh.for_white.sum};
  }
  return {known.levels, {kWeights, known.sum}};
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

// Endings in which a sum of weights misleads: those that are drawn, and mating a lone king.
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
  if (ours == theirs && ours > 0 && ours <= 4 && std::popcount(board.pieces(leader, kPawn)) <= 2 &&
      std::abs(score) < 400)
    return score * (2 + std::popcount(board.pieces(leader, kPawn))) / 5;
  if (theirs > 0 || ours < 2) return score;
  const Square hunted = board.king(other(leader));
  const int cornered = 25 * (6 - from_edge(file_of(hunted)) - from_edge(rank_of(hunted))) +
                       20 * (7 - distance(hunted, board.king(leader)));
  return score + (score > 0 ? cornered : -cornered);
}

std::optional<Counted> count_position(const State& state) {
  const Board& board = Position::of(state).board();
  const auto material = [&](Side side) {
    return 3 * force(board, board.pieces(side)) + std::popcount(board.pieces(side, kPawn));
  };
  const int lead = 100 * (material(board.turn) - material(other(board.turn)));
  if (!is_quiet(board) || correct_for_ending(board, lead) != lead) return std::nullopt;
  CountsForMover counts{board.turn, {.phase = phase_of(board)}};
  count_skeleton(board, counts);
  count_the_rest(board, counts);
  return std::move(counts.counted);
}

}  // namespace

LUDUS_VECTORIZED int evaluate(const Board& board) {
  Sums sums = weigh_skeleton(board);
  count_the_rest(board, sums);
  return refine(board, sums.total(board.turn, phase_of(board)));
}

int refine(const Board& board, int score) {
  return std::clamp(
      correct_for_ending(board, score) * (250 - std::min(board.quiet_plies, 100)) / 250, -15'000,
      15'000);
}

const Tunable& tunable_evaluation() {
  static const Tunable tunable = [] {
    Tunable made{std::vector<Weight>(kTerms), count_position, true};
    for (const Kind kind : {kPawn, kKnight, kBishop, kRook, kQueen})
      made.start[kMaterial + kind] = {kWorth[kind], kWorth[kind] * 5 / 4};
    return made;
  }();
  return tunable;
}

}  // namespace ludus::chess
