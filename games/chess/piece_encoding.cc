#include "core/search/alphabeta/scores.h"
#include "core/util/hash.h"
#include "games/chess/encodings.h"
#include "games/chess/evaluation.h"
#include "games/chess/features.h"
#include "games/chess/position.h"

namespace ludus::chess {
namespace {

class PieceEncoding final : public SparseEncoding {
 public:
  PieceEncoding(std::string name, bool has_baseline)
      : SparseEncoding(std::move(name), {.planes = 12,
                                         .most_features = 32,
                                         .buckets = kBuckets,
                                         .has_baseline = has_baseline}) {}

  SparseFeatures features(const State& state, Symmetry /*symmetry*/) const override {
    return sparse_features(Position::of(state).board());
  }

  float baseline(const State& state) const override {
    return alphabeta::logit_of_score(evaluate(Position::of(state).board()));
  }

  // The baseline fades as the fifty-move rule nears.
  std::uint64_t key(const State& state) const override {
    return combine(state.hash(), Position::of(state).board().quiet_plies);
  }

  // Alpha-beta evaluates only where its quiescence search ends.
  bool is_quiet(const State& state, Move best) const override {
    const Board& board = Position::of(state).board();
    return !board.captured_by(best) && promotion_of(best) == kPawn && !board.checkers();
  }
};

}  // namespace

std::unique_ptr<Encoding> make_piece_encoding() {
  return std::make_unique<PieceEncoding>("pieces", false);
}

std::unique_ptr<Encoding> make_hybrid_encoding() {
  return std::make_unique<PieceEncoding>("hybrid", true);
}

}  // namespace ludus::chess
