#include "core/data/split.h"

#include <algorithm>
#include <bit>

#include "core/game/game.h"
#include "core/util/hash.h"
#include "core/util/random.h"

namespace ludus {

namespace {

// Leaves in `candidates` only the symmetries that give this image.
int least_image(Grid grid, int cell, unsigned& candidates) {
  int least = grid.cells();
  for (unsigned rest = candidates; rest != 0; rest &= rest - 1) {
    const int symmetry = std::countr_zero(rest);
    const int image = grid.transform(cell, static_cast<Symmetry>(symmetry));
    if (image < least) candidates = 0;
    if (image <= least) candidates |= 1U << symmetry;
    least = std::min(least, image);
  }
  return least;
}

}  // namespace

Split::Split(const Game& game, double share, SplitRule rule)
    : game_(&game), share_(share), rule_(rule), start_(game.start("")) {
  for (const auto& encoding : game.encodings())
    symmetries_ = std::max(symmetries_, encoding->layout().symmetries);
}

double Split::lot_of(const Record& record) const {
  return Rng(rule_ == SplitRule::kExactMoves ? hash_of_moves(record) : signature_of(record)).unit();
}

// Self-play repeats its favourite openings, which must be trained on, so its games count whole.
std::uint64_t Split::signature_of(const Record& record) const {
  const int length = record.source() == v1::SOURCE_RECORDS
                         ? std::min(record.moves_size(), game_->traits().signature_moves)
                         : record.moves_size();
  // The hash is of the game's lexicographically least image. This has a bit for each symmetry that
  // gives that image so far, and after a few moves only one is left.
  unsigned candidates = (1U << symmetries_) - 1;
  std::uint64_t hash = combine(0, record.game());
  for (int ply = 0; ply < length; ++ply) {
    // Games with symmetries only place pieces, so any position can tell where a move goes.
    const int cell = symmetries_ > 1 ? start_->cells_of(move_at(record, ply)).to.value_or(-1) : -1;
    hash = combine(
        hash, cell >= 0 ? least_image(game_->traits().grid, cell, candidates) : record.moves(ply));
  }
  return hash;
}

}  // namespace ludus
