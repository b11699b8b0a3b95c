#pragma once

#include <array>
#include <cstddef>

// Products of narrow matrices in fp32, whose sums stay in registers. Thread-safe.
namespace ludus::float_product {

// A register's worth of floats at any address.
template <int Lanes>
struct [[gnu::packed, gnu::may_alias]] Register {
  // NOLINTNEXTLINE(modernize-use-using): GCC drops a dependent size from an alias.
  typedef float Floats __attribute__((vector_size(4 * Lanes)));
  Floats lanes;

  // NOLINTNEXTLINE(readability-non-const-parameter): it is written through the result.
  static Register& at(float* place) { return *reinterpret_cast<Register*>(place); }
  static const Register& at(const float* place) {
    return *reinterpret_cast<const Register*>(place);
  }
};

template <typename Number>
struct Matrix {
  Number* values;
  std::ptrdiff_t row_stride;
  std::ptrdiff_t column_stride = 1;
};

// Sets `Rows` rows of `Width` registers to left × right, or adds that to them.
template <typename Register, int Rows, int Width, bool Adds>
void multiply(Matrix<const float> left, Matrix<const float> right, int depth,
              Matrix<float> result) {
  constexpr int kLanes = sizeof(Register) / sizeof(float);
  std::array<typename Register::Floats, Width * Rows> sums{};
  for (; depth > 0; --depth, left.values += left.column_stride, right.values += right.row_stride) {
#pragma GCC unroll 24
    for (int i = 0; i < Width * Rows; ++i) {
      sums[i] += left.values[i / Width * left.row_stride] *
                 Register::at(right.values + i % Width * kLanes).lanes;
    }
  }
#pragma GCC unroll 24
  for (int i = 0; i < Width * Rows; ++i) {
    Register& place =
        Register::at(result.values + i / Width * result.row_stride + i % Width * kLanes);
    place.lanes = Adds ? place.lanes + sums[i] : sums[i];
  }
}

// The right matrix and the result of a whole product have a multiple of this many columns.
constexpr int kColumnsAtOnce = 16;

struct Sizes {
  std::ptrdiff_t rows;
  std::ptrdiff_t depth;
  int columns;
};

// Sets `result` to left × right. The rows of `right` and `result` lie end to end. It needs AVX2.
void multiply_all(Matrix<const float> left, const float* right, Sizes sizes, float* result);

}  // namespace ludus::float_product
