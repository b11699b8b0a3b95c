#include "core/search/uct/follower.h"

#include <utility>

namespace ludus::patterns {

Follower::Wiring::Wiring(const MoveModel& model, const Grid& grid)
    : first_shapes_{0}, links_(grid.cells()) {
  for (int move = 0; move < grid.cells(); ++move) {
    for (const auto& [shape, strengths] : model.shapes_at(move)) {
      shape.for_each_cell([&](int cell, std::uint16_t place_value) {
        links_[cell].push_back({static_cast<std::uint16_t>(strengths_.size()), place_value});
      });
      strengths_.push_back(strengths);
    }
    first_shapes_.push_back(static_cast<int>(strengths_.size()));
  }
}

Follower::Follower(const Wiring& wiring)
    : wiring_(wiring), stones_(wiring.links_.size()), patterns_(wiring.strengths_.size()) {}

void Follower::look_at(const State& state) {
  mover_ = index_of(state.to_move());
  for (int cell = 0; cell < std::ssize(stones_); ++cell) {
    const std::optional<Piece> piece = state.piece_at(cell);
    const std::optional<Side> stone = piece ? std::optional(piece->side) : std::nullopt;
    if (stone == stones_[cell]) continue;
    count(cell, std::exchange(stones_[cell], stone), -1);
    count(cell, stone, 1);
  }
}

void Follower::count(int cell, std::optional<Side> stone, int times) {
  if (!stone) return;
  for (const auto [shape, place_value] : wiring_.links_[cell]) {
    patterns_[shape][index_of(*stone)] += times * place_value;
    patterns_[shape][index_of(other(*stone))] += 2 * times * place_value;
  }
}

}  // namespace ludus::patterns
