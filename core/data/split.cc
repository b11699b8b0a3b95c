#include "core/data/split.h"

#include <algorithm>
#include <bit>

#include "core/game/game.h"
#include "core/util/hash.h"
#include "core/util/random.h"

namespace ludus {

namespace {

// Leaves in `candidates` only the symmetries that give the least of these images.
std::uint32_t least_of(const Split::Images& images, unsigned& candidates) {
  if (std::has_single_bit(candidates)) return images[std::countr_zero(candidates)];
  std::uint32_t least = UINT32_MAX;
  for (unsigned rest = candidates; rest != 0; rest &= rest - 1) {
    const int symmetry = std::countr_zero(rest);
    if (images[symmetry] < least) candidates = 0;
    if (images[symmetry] <= least) candidates |= 1U << symmetry;
    least = std::min(least, images[symmetry]);
  }
  return least;
}

}  // namespace

Split::Split(const Game& game, double share, SplitRule rule)
    : game_(&game), share_(share), rule_(rule), start_(game.start("")) {
  for (const auto& encoding : game.encodings())
    symmetries_ = std::max(symmetries_, encoding->layout().symmetries);
  for (int number = 0; symmetries_ > 1 && start_->is_legal(static_cast<Move>(number)); ++number)
    usual_images_.push_back(images_of(static_cast<Move>(number)));
}

// A move without a cell is its own image.
Split::Images Split::images_of(Move move) const {
  Images images;
  images.fill(number_of(move));
  // Games with symmetries only place pieces, so any position can tell where a move goes.
  const std::optional<int> cell = symmetries_ > 1 ? start_->cells_of(move).to : std::nullopt;
  for (int symmetry = 0; cell && symmetry < symmetries_; ++symmetry)
    images[symmetry] = game_->traits().grid.transform(*cell, static_cast<Symmetry>(symmetry));
  return images;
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
    const std::size_t number = record.moves(ply);
    hash = combine(hash, number < usual_images_.size()
                             ? least_of(usual_images_[number], candidates)
                             : least_of(images_of(move_at(record, ply)), candidates));
  }
  return hash;
}

}  // namespace ludus
