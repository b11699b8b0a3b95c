#include "core/train/kernels/float_product.h"

#include "core/inference/precision.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

TEST(PointwiseConvolutions, MultiplyMatricesOfAnyHeightAndDepth) {
  if (!has_native_int8()) GTEST_SKIP() << "this processor has no AVX2";
  Rng rng(1);
  const auto random_numbers = [&](std::ptrdiff_t count) {
    std::vector<float> numbers(count);
    for (float& number : numbers) number = rng.unit() - 0.4;
    return numbers;
  };
  for (const float_product::Sizes sizes :
       {float_product::Sizes{1, 300, 32}, {19, 1, 16}, {21, 129, 48}, {16, 32, 64}}) {
    const std::vector<float> left = random_numbers(sizes.rows * sizes.depth);
    const std::vector<float> right = random_numbers(sizes.depth * sizes.columns);
    for (const float_product::Matrix<const float> view :
         {float_product::Matrix<const float>{left.data(), sizes.depth},
          {left.data(), 1, sizes.rows}}) {
      std::vector<float> found = random_numbers(sizes.rows * sizes.columns);
      std::vector<float> expected(found.size());
      for (std::ptrdiff_t i = 0; i < std::ssize(expected); ++i) {
        for (std::ptrdiff_t k = 0; k < sizes.depth; ++k) {
          expected[i] += left[i / sizes.columns * view.row_stride + k * view.column_stride] *
                         right[k * sizes.columns + i % sizes.columns];
        }
      }
      float_product::multiply_all(view, right.data(), sizes, found.data());
      EXPECT_THAT(found, testing::Pointwise(testing::FloatNear(1e-4), expected));
    }
  }
}

}  // namespace
}  // namespace ludus::test
