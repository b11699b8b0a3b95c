#pragma once

#include <array>

#include "core/inference/x86/tiling.h"

// Winograd's way to slide a kernel of 3 along a line: transform the inputs and the weights,
// multiply them point by point, and transform back. A square takes each step along both axes. From
// "Fast Algorithms for Convolutional Neural Networks" (Lavin and Gray, 2016).
namespace ludus::winograd {

template <int Outputs>
struct Line;

// Evaluates at 0, 1, -1, 2 and infinity.
template <>
struct Line<3> {
  static constexpr int kOutputs = 3;
  static constexpr int kPoints = 5;
  template <typename T>
  using Points = std::array<T, kPoints>;

  static Points<double> weights(double a, double b, double c) {
    return {a / 2, -(a + b + c) / 2, -(a - b + c) / 6, (a + 2 * b + 4 * c) / 6, c};
  }
  template <typename T>
  [[gnu::always_inline]] static void spread(Points<T>& d) {
    const T odd = d[3] - d[1];
    const T step = d[1] - d[2];
    d = {2 * (d[0] - d[2]) + odd, odd - d[1] - d[2], odd + 3 * step, odd, d[4] - d[2] - 2 * odd};
  }
  // The outputs replace the first points.
  template <typename T>
  [[gnu::always_inline]] static void gather(Points<T>& m) {
    const T sum = m[1] + m[2];
    m = {m[0] + sum + m[3], m[1] - m[2] + 2 * m[3], sum + 4 * m[3] + m[4]};
  }
  // The transpose of `gather`, which takes the outputs' gradients to the points'.
  template <typename T>
  [[gnu::always_inline]] static void scatter(Points<T>& y) {
    const T even = y[0] + y[2];
    y = {y[0], even + y[1], even - y[1], y[0] + 2 * y[1] + 4 * y[2], y[2]};
  }
};

// Evaluates at 0, 1, -1, 2, -2 and infinity.
template <>
struct Line<4> {
  static constexpr int kOutputs = 4;
  static constexpr int kPoints = 6;
  template <typename T>
  using Points = std::array<T, kPoints>;

  static Points<double> weights(double a, double b, double c) {
    return {a / 4,
            -(a + b + c) / 6,
            -(a - b + c) / 6,
            (a + 2 * b + 4 * c) / 24,
            (a - 2 * b + 4 * c) / 24,
            c};
  }
  template <typename T>
  [[gnu::always_inline]] static void spread(Points<T>& d) {
    const T even = d[4] - d[2];
    const T odd = d[3] - d[1];
    const T far_even = d[4] - 4 * d[2];
    const T far_odd = d[3] - 4 * d[1];
    d = {4 * (d[0] - d[2]) + even, far_even + far_odd, far_even - far_odd,
         even + 2 * odd,           even - 2 * odd,     d[5] - d[3] - 4 * odd};
  }
  template <typename T>
  [[gnu::always_inline]] static void gather(Points<T>& m) {
    const T sum = m[1] + m[2];
    const T difference = m[1] - m[2];
    const T far_sum = m[3] + m[4];
    const T far_difference = m[3] - m[4];
    m = {m[0] + sum + far_sum, difference + 2 * far_difference, sum + 4 * far_sum,
         difference + 8 * far_difference + m[5]};
  }
  template <typename T>
  [[gnu::always_inline]] static void scatter(Points<T>& y) {
    const T even = y[0] + y[2];
    const T odd = y[1] + y[3];
    const T far_even = y[0] + 4 * y[2];
    const T far_odd = 2 * y[1] + 8 * y[3];
    y = {y[0], even + odd, even - odd, far_even + far_odd, far_even - far_odd, y[3]};
  }
};

// The points of a tile, by column and then by row.
template <typename T, typename Down, typename Across>
using Square = std::array<std::array<T, Down::kPoints>, Across::kPoints>;

// The kernel has 3×3 weights, row by row.
template <typename Down, typename Across>
Square<double, Down, Across> transform_kernel(const float* kernel) {
  std::array<std::array<double, Across::kPoints>, 3> rows{};
  for (auto& row : rows) {
    row = Across::weights(kernel[0], kernel[1], kernel[2]);
    kernel += 3;
  }
  Square<double, Down, Across> square{};
  for (int x = 0; x < Across::kPoints; ++x)
    square[x] = Down::weights(rows[0][x], rows[1][x], rows[2][x]);
  return square;
}

// Calls `use` with the lines, down and across, that cover a board with the fewest points.
auto with_best_lines(const Shape& board, auto use) {
  const auto suits_three = [](int side) {
    return chunks(side, 3) * Line<3>::kPoints < chunks(side, 4) * Line<4>::kPoints;
  };
  if (!suits_three(board.rows)) return use(Line<4>{}, Line<4>{});
  if (!suits_three(board.columns)) return use(Line<3>{}, Line<4>{});
  return use(Line<3>{}, Line<3>{});
}

// Where a tile starts.
struct TileCorner {
  int board;
  int row;
  int column;
};

// Spreading along both axes makes numbers from 0 to 1 no larger than this, either way.
constexpr int kLargestGain = 68;

}  // namespace ludus::winograd
