#include "games/connect6/encoding.h"

#include "games/connect6/position.h"

namespace ludus::connect6 {
namespace {

// Six cells in a row.
using Window = std::array<int, kWinningLength>;

std::vector<Window> windows_of(Grid grid) {
  std::vector<Window> windows;
  for (int cell = 0; cell < grid.cells(); ++cell) {
    for (const auto [down, across] : kDirections) {
      constexpr int kLast = kWinningLength - 1;
      if (!grid.contains(cell / grid.columns + kLast * down, cell % grid.columns + kLast * across))
        continue;
      Window& window = windows.emplace_back();
      for (int i = 0; i <= kLast; ++i) window[i] = cell + i * grid.cell(down, across);
    }
  }
  return windows;
}

// For the mover and then the opponent: the stones, and for 2, 3, 4 and 5 stones the empty cells of
// windows that hold that many and none of the other side's. Then two planes that tell the board
// from its padding: all ones, and ones while the mover has two stones left.
class WindowEncoding final : public Encoding {
 public:
  explicit WindowEncoding(Grid grid)
      : Encoding("windows", {.inputs = {{"board", {grid.rows, grid.columns, kPlanes}}},
                             .policy_planes = 1,
                             .symmetries = 8}),
        grid_(grid),
        windows_(windows_of(grid)) {}

  void encode(const State& state, Symmetry symmetry, std::span<float> out) const override {
    const Position& position = Position::of(state);
    const Side mover = position.to_move();
    const auto mark = [&](int cell, Side side, int plane) {
      out[grid_.transform(cell, symmetry) * kPlanes + (side == mover ? 0 : kSidePlanes) + plane] =
          1;
    };
    for (int cell = 0; cell < grid_.cells(); ++cell) {
      if (const std::optional<Side> side = position.stone_at(cell)) mark(cell, *side, 0);
      out[cell * kPlanes + kPlanes - 2] = 1;
      out[cell * kPlanes + kPlanes - 1] = position.has_two_stones_left();
    }
    for (const Window& window : windows_) {
      const auto [side, stones] = holder_of(window, position);
      for (const int cell : window) {
        if (stones >= 2 && !position.stone_at(cell)) mark(cell, side, stones - 1);
      }
    }
  }

  MoveSlots slots(const State& /*state*/, Move move, Symmetry symmetry) const override {
    return single_slot(grid_.transform(number_of(move), symmetry));
  }

 private:
  static constexpr int kSidePlanes = 5;
  static constexpr int kPlanes = 2 * kSidePlanes + 2;

  // The side that can still fill the window, and its stones there: 0 if neither side can.
  static std::pair<Side, int> holder_of(const Window& window, const Position& position) {
    std::array<int, 2> stones{};
    for (const int cell : window) {
      if (const std::optional<Side> side = position.stone_at(cell)) ++stones[index_of(*side)];
    }
    if (stones[0] == 0) return {Side::kSecond, stones[1]};
    return {Side::kFirst, stones[1] == 0 ? stones[0] : 0};
  }

  Grid grid_;
  std::vector<Window> windows_;
};

}  // namespace

std::unique_ptr<Encoding> make_window_encoding(Grid grid) {
  return std::make_unique<WindowEncoding>(grid);
}

}  // namespace ludus::connect6
