#pragma once

#include <algorithm>
#include <memory>

#include "core/game/sparse_encoding.h"
#include "games/othello/board.h"

namespace ludus::othello {

// For a ResNet.
std::unique_ptr<Encoding> make_mobility_encoding();
std::unique_ptr<Encoding> make_lookahead_encoding();

// For an NNUE.
std::unique_ptr<Encoding> make_disc_encoding();

constexpr int kBuckets = 15;

// Each side's discs, and the cells where it could move. The buckets go by the number of discs.
inline SparseFeatures sparse_features(const Board& board, Bits moves, Side mover) {
  SparseFeatures features{.views = {0, 64}, .mover = mover};
  const int own = index_of(mover);
  features.planes[own] = board.mine;
  features.planes[1 - own] = board.theirs;
  features.planes[2 + own] = moves;
  features.planes[3 - own] = board.after_pass().moves();
  features.bucket = std::min(kBuckets - 1, std::popcount(board.empty()) / 4);
  return features;
}

}  // namespace ludus::othello
