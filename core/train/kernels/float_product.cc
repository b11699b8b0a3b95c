#include "core/train/kernels/float_product.h"

#include <algorithm>

#include "core/inference/precision.h"
#include "core/util/vectorized.h"

namespace ludus::float_product {
namespace {

// So many rows of the right matrix stay in the first cache.
constexpr std::ptrdiff_t kDepthAtOnce = 128;

template <int Lanes, int Width, bool Adds>
void multiply_strips(Matrix<const float> left, const float* right, Sizes sizes, float* result) {
  constexpr int kStrip = Lanes == 16 ? 8 : 4;
  const auto strip = [&](std::ptrdiff_t row, auto rows) {
    for (int column = 0; column < sizes.columns; column += Width * Lanes) {
      multiply<Register<Lanes>, rows(), Width, Adds>(
          {left.values + row * left.row_stride, left.row_stride, left.column_stride},
          {right + column, sizes.columns}, static_cast<int>(sizes.depth),
          {result + row * sizes.columns + column, sizes.columns});
    }
  };
  std::ptrdiff_t row = 0;
  for (; row + kStrip <= sizes.rows; row += kStrip)
    strip(row, std::integral_constant<int, kStrip>());
  for (; row < sizes.rows; ++row) strip(row, std::integral_constant<int, 1>());
}

template <int Lanes, int Width>
void multiply_in_parts(Matrix<const float> left, const float* right, Sizes sizes, float* result) {
  for (std::ptrdiff_t done = 0; done < sizes.depth; done += kDepthAtOnce) {
    const Sizes part{sizes.rows, std::min(kDepthAtOnce, sizes.depth - done), sizes.columns};
    done == 0 ? multiply_strips<Lanes, Width, false>(left, right, part, result)
              : multiply_strips<Lanes, Width, true>(left, right, part, result);
    left.values += part.depth * left.column_stride;
    right += part.depth * sizes.columns;
  }
}

LUDUS_TARGET("avx2,fma")
void multiply_avx2(Matrix<const float> left, const float* right, Sizes sizes, float* result) {
  multiply_in_parts<8, 2>(left, right, sizes, result);
}

LUDUS_TARGET("avx512f")
void multiply_avx512(Matrix<const float> left, const float* right, Sizes sizes, float* result) {
  sizes.columns % 32 == 0 ? multiply_in_parts<16, 2>(left, right, sizes, result)
                          : multiply_in_parts<16, 1>(left, right, sizes, result);
}

}  // namespace

void multiply_all(Matrix<const float> left, const float* right, Sizes sizes, float* result) {
  has_avx512() ? multiply_avx512(left, right, sizes, result)
               : multiply_avx2(left, right, sizes, result);
}

}  // namespace ludus::float_product
