#include "core/train/kernels/float_convolution.h"

#include <fmt/core.h>

#include "core/inference/precision.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

using testing::FloatNear;
using testing::Pointwise;

class FloatConvolutions : public testing::TestWithParam<Shape> {
 protected:
  static constexpr int kBatch = 7;
  static constexpr int kFilters = 32;

  void SetUp() override {
    if (!has_native_int8()) GTEST_SKIP() << "this processor has no AVX2";
  }

  std::vector<float> random_numbers(int count) {
    std::vector<float> numbers(count);
    for (float& number : numbers) number = rng.unit() - 0.4;
    return numbers;
  }

  // Calls `use` with the places of the input, the weight and the output in each product.
  void for_each_product(const std::function<void(int, int, int)>& use) const {
    for (int i = 0; i < kBatch * from.cells() * 9; ++i) {
      const int cell = i / 9;
      const int down = i % 9 / 3 - 1;
      const int across = i % 3 - 1;
      const int row = cell / from.columns % from.rows + down;
      const int column = cell % from.columns + across;
      if (row < 0 || row >= from.rows || column < 0 || column >= from.columns) continue;
      for (int pair = 0; pair < kFilters * from.channels; ++pair) {
        use((cell + down * from.columns + across) * from.channels + pair % from.channels,
            pair * 9 + i % 9, cell * kFilters + pair / from.channels);
      }
    }
  }

  Rng rng{1};
  Shape from = GetParam();
  Shape to{from.rows, from.columns, kFilters};
  std::vector<float> inputs = random_numbers(kBatch * from.size());
  std::vector<float> kernels = random_numbers(kFilters * from.channels * 9);
  std::vector<float> outputs = random_numbers(kBatch * to.size());
};

TEST_P(FloatConvolutions, GiveTheSumsWrittenOut) {
  std::vector<float> expected(outputs.size());
  for_each_product(
      [&](int in, int weight, int out) { expected[out] += inputs[in] * kernels[weight]; });
  float_convolution::convolve({inputs.data(), from, kBatch}, kernels.data(), kFilters,
                              outputs.data());
  EXPECT_THAT(outputs, Pointwise(FloatNear(1e-4), expected));
}

TEST_P(FloatConvolutions, GiveTheKernelsGradient) {
  std::vector<float> expected(kernels.size());
  for_each_product(
      [&](int in, int weight, int out) { expected[weight] += inputs[in] * outputs[out]; });
  float_convolution::kernel_gradient({inputs.data(), from, kBatch}, {outputs.data(), to, kBatch},
                                     kernels.data());
  EXPECT_THAT(kernels, Pointwise(FloatNear(1e-3), expected));
}

INSTANTIATE_TEST_SUITE_P(Shapes, FloatConvolutions,
                         testing::Values(Shape{6, 7, 8}, Shape{8, 8, 48}, Shape{9, 9, 24},
                                         Shape{19, 19, 8}, Shape{1, 2, 16}),
                         [](const auto& each) {
                           return fmt::format("{}x{}", each.param.rows, each.param.columns);
                         });

}  // namespace
}  // namespace ludus::test
