#include "core/search/uct/pattern_playouts.h"

#include <algorithm>

namespace ludus::patterns {

float PatternPlayouts::play_out(State& state, Rng& rng) const {
  Follower follower(wiring_);
  std::vector<float> running_totals;
  return play_choosing(state, [&](const MoveList& moves) {
    follower.look_at(state);
    running_totals.clear();
    float total = 0;
    for (const Move move : moves) {
      const std::optional<int> cell = state.cells_of(move).to;
      running_totals.push_back(total += cell ? follower.strength(*cell) : 1);
    }
    const auto chosen = std::lower_bound(running_totals.begin(), running_totals.end() - 1,
                                         total * static_cast<float>(rng.unit()));
    return moves[chosen - running_totals.begin()];
  });
}

std::vector<float> PatternPlayouts::priors(const State& state, const MoveList& moves) const {
  const std::vector<std::uint8_t> stones = stones_of(state, grid_);
  std::vector<float> shares;
  shares.reserve(moves.size());
  float total = 0;
  for (const Move move : moves) {
    const std::optional<int> cell = state.cells_of(move).to;
    total += shares.emplace_back(cell ? model_.strength(stones, *cell) : 1);
  }
  for (float& share : shares) share /= total;
  return shares;
}

}  // namespace ludus::patterns
