#pragma once

#include "core/game/encoding.h"
#include "games/go/board.h"

// What Go's encodings share.
namespace ludus::go {

// The planes being written, addressed by point.
class Planes {
 public:
  Planes(const Board& board, Symmetry symmetry, std::span<float> out) {
    const Grid grid{board.size(), board.size()};
    const std::size_t depth = out.size() / grid.cells();
    for (int cell = 0; cell < grid.cells(); ++cell)
      features_[board.points()[cell]] = &out[grid.transform(cell, symmetry) * depth];
  }

  void set(Point p, int plane, float value = 1) const { features_[p][plane] = value; }

 private:
  std::array<float*, kPoints> features_{};
};

// The policy has a logit for each point, and then one for the pass.
class GoEncoding : public Encoding {
 public:
  GoEncoding(std::string name, std::vector<Layout::Input> inputs)
      : Encoding(
            std::move(name),
            {.inputs = std::move(inputs), .policy_planes = 1, .policy_extras = 1, .symmetries = 8}),
        grid_{layout().inputs[0].shape.rows, layout().inputs[0].shape.columns} {}

  MoveSlots slots(const State& /*state*/, Move move, Symmetry symmetry) const final {
    const int cell = number_of(move);
    return single_slot(cell == grid_.cells() ? cell : grid_.transform(cell, symmetry));
  }

 private:
  Grid grid_;
};

}  // namespace ludus::go
