#pragma once

#include "core/game/encoding.h"
#include "games/go/bitboard.h"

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

  template <int Size>
  void set(const Bitboard<Size>& points, int plane) const {
    points.for_each_point([&](Point p) { set(p, plane); });
  }
  // Writes the planes from `first` on at once.
  template <std::size_t Count>
  void set(Point p, int first, const std::array<float, Count>& values) const {
    std::memcpy(&features_[cells_[p] * depth_ + first], values.data(), sizeof values);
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
        grid_{layout().inputs[0].shape.rows, layout().inputs[0].shape.columns} {
    for (int each = 0; each < 8; ++each) {
      for (int cell = 0; cell < grid_.cells(); ++cell)
        slots_[each].push_back(grid_.transform(cell, static_cast<Symmetry>(each)));
      slots_[each].push_back(grid_.cells());
    }
  }

  MoveSlots slots(const State& /*state*/, Move move, Symmetry symmetry) const final {
    return single_slot(slots_[static_cast<int>(symmetry)][number_of(move)]);
  }
  void slots_of_all(const State& state, std::span<const Move> moves, Symmetry symmetry,
                    MoveSlots* out) const final {
    for (const Move move : moves) *out++ = slots(state, move, symmetry);
  }

 private:
  Grid grid_;
  std::array<std::vector<int>, 8> slots_;  // For each symmetry and move.
};

}  // namespace ludus::go
