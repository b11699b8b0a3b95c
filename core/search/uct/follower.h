#pragma once

#include "core/search/uct/patterns.h"

namespace ludus::patterns {

// Keeps every move's patterns up to date through a game. On a large board that is several times as
// quick as reading them anew at each turn.
class Follower {
 public:
  // Which patterns each cell is part of. It must not outlive its model.
  class Wiring {
   public:
    Wiring(const MoveModel& model, const Grid& grid);

   private:
    friend Follower;

    struct Link {
      std::uint16_t shape;
      std::uint16_t place_value;
    };

    std::vector<const float*> strengths_;  // By shape, numbered through the board.
    std::vector<int> first_shapes_;        // By cell, and one more.
    std::vector<std::vector<Link>> links_;
  };

  explicit Follower(const Wiring& wiring);

  void look_at(const State& state);

  // As MoveModel has it, in the position last looked at.
  float strength(int cell) const {
    float product = 1;
    for (int shape = wiring_.first_shapes_[cell]; shape < wiring_.first_shapes_[cell + 1]; ++shape)
      product *= wiring_.strengths_[shape][patterns_[shape][mover_]];
    return product;
  }

 private:
  void count(int cell, std::optional<Side> stone, int times);

  const Wiring& wiring_;
  std::vector<std::optional<Side>> stones_;
  std::vector<std::array<std::uint16_t, 2>> patterns_;  // By shape, then as each side sees it.
  int mover_ = 0;
};

}  // namespace ludus::patterns
