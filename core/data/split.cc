#include "core/data/split.h"

#include <algorithm>

#include "core/game/game.h"
#include "core/util/hash.h"
#include "core/util/random.h"

namespace ludus {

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
  std::vector<std::uint64_t> images(symmetries_, combine(0, record.game()));
  for (int ply = 0; ply < length; ++ply) {
    // Games with symmetries only place pieces, so any position can tell where a move goes.
    const int cell = symmetries_ > 1 ? start_->cells_of(move_at(record, ply)).to.value_or(-1) : -1;
    for (int i = 0; i < symmetries_; ++i) {
      images[i] = combine(images[i],
                          cell >= 0 ? game_->traits().grid.transform(cell, static_cast<Symmetry>(i))
                                    : record.moves(ply));
    }
  }
  return std::ranges::min(images);
}

}  // namespace ludus
