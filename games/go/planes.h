#pragma once

#include "core/game/encoding.h"
#include "games/go/board.h"

// What Go's encodings share.
namespace ludus::go {

// The planes being written, addressed by point.
class Planes {
 public:
  Planes(const Board& board, Symmetry symmetry, std::span<float> out)
      : cells_(cells_of(board.size(), symmetry)),
        features_(out.data()),
        depth_(std::ssize(out) / board.points().size()) {}

  void set(Point p, int plane, float value = 1) const {
    features_[cells_[p] * depth_ + plane] = value;
  }

 private:
  using Cells = std::array<std::int16_t, kPoints>;

  // The cell to which a symmetry takes each point.
  static const Cells& cells_of(int size, Symmetry symmetry);

  const Cells& cells_;
  float* features_;
  std::ptrdiff_t depth_;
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
