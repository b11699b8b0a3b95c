#include "core/patterns/playouts.h"

namespace ludus::patterns {

float PatternPlayouts::play_out(State& state, Rng& rng) const {
  return play_choosing(state, [&](const MoveList& moves) {
    const std::vector<float> shares = priors(state, moves);
    double draw = rng.unit();
    std::size_t chosen = 0;
    while (chosen + 1 < moves.size() && draw > shares[chosen]) draw -= shares[chosen++];
    return moves[chosen];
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
