#include "core/inference/cpu/convolution.h"

#include <cmath>

#include "tests/support/support.h"

namespace ludus::test {
namespace {

using Bytes = std::vector<std::uint8_t>;

struct Case {
  std::string name;
  Shape from;
  int filters;
  int kernel = 3;
  float skip_scale = 0;
};

// Each integer kernel against the sums written out.
class Convolutions : public testing::TestWithParam<Case> {
 protected:
  static constexpr int kBatch = 7;

  Convolutions() {
    const int fan_in = from.channels * spec.kernel * spec.kernel;
    for (int out = 0; out < to.channels; ++out) {
      spec.folded.bias.push_back(rng.unit() * 100);
      for (int i = 0; i < fan_in; ++i)
        spec.folded.weights.push_back((rng.unit() - 0.5) / std::sqrt(fan_in));
    }
  }

  Bytes random_bytes(int count) {
    Bytes bytes(count + 64);
    for (std::uint8_t& byte : bytes) byte = rng.below(2) == 0 ? rng.below(256) : 0;
    return bytes;
  }

  float expected(int cell, int out) const {
    float sum = spec.folded.bias[out] + spec.skip_scale * skips[cell * to.channels + out];
    const int taps = spec.kernel * spec.kernel;
    for (int tap = 0; tap < taps; ++tap) {
      const int down = tap / spec.kernel - spec.kernel / 2;
      const int across = tap % spec.kernel - spec.kernel / 2;
      const int row = cell / from.columns % from.rows + down;
      const int column = cell % from.columns + across;
      if (row < 0 || row >= from.rows || column < 0 || column >= from.columns) continue;
      const std::uint8_t* bytes = &inputs[(cell + down * from.columns + across) * from.channels];
      const float* weights = &spec.folded.weights[out * from.channels * taps + tap];
      for (int in = 0; in < from.channels; ++in) sum += bytes[in] * weights[in * taps];
    }
    return sum;
  }

  void expect_right(Convolution& convolution) const {
    Bytes outputs = skips;
    convolution.run(inputs.data(), outputs.data(), kBatch);
    const int size = kBatch * to.size();
    for (int i = 0; i < size; ++i)
      ASSERT_NEAR(outputs[i], std::clamp(expected(i / to.channels, i % to.channels), 0.0F, 255.0F),
                  2.5)
          << i;
    EXPECT_TRUE(std::equal(skips.begin() + size, skips.end(), outputs.begin() + size));
  }

  Rng rng{1};
  Shape from = GetParam().from;
  Shape to{from.rows, from.columns, GetParam().filters};
  Convolution::Spec spec{.from = {from, Precision::kInt8},
                         .to = {to, Precision::kInt8},
                         .kernel = GetParam().kernel,
                         .relu = true,
                         .skip_scale = GetParam().skip_scale};
  Bytes inputs = random_bytes(kBatch * from.size());
  Bytes skips = random_bytes(kBatch * to.size());
};

TEST_P(Convolutions, OneDnnIsRight) { expect_right(*make_onednn_convolution(spec)); }

TEST_P(Convolutions, VnniIsRight) {
  if (!has_avx512_vnni()) GTEST_SKIP() << "this processor has no AVX-512 with VNNI";
  expect_right(*make_vnni_convolution(spec));
}

TEST_P(Convolutions, WinogradIsRightOrDeclines) {
  const auto convolution = make_winograd_convolution(spec);
  ASSERT_EQ(convolution != nullptr, has_native_int8() && spec.kernel == 3 && to.channels % 16 == 0);
  if (convolution) expect_right(*convolution);
}

// The inputs span 255, and the factors show that it needs no calibration.
TEST_P(Convolutions, Int16IsRightAtAnyScaleOrDeclines) {
  if (spec.skip_scale != 0) spec.skip_scale = 1;
  for (const float factor : {1.0F, 1e-6F, 1e6F}) {
    Convolution::Spec scaled = spec;
    scaled.relu = factor != 1;
    for (float& bias : scaled.folded.bias) bias *= factor;
    const auto convolution = make_int16_convolution(scaled);
    ASSERT_EQ(convolution != nullptr, has_native_int8() && to.channels % 16 == 0);
    if (!convolution) return;
    std::vector<float> floats(inputs.begin(), inputs.end());
    std::vector<float> outputs(skips.begin(), skips.end());
    for (float& input : floats) input *= factor;
    for (float& skip : outputs) skip *= factor;
    convolution->run(floats.data(), outputs.data(), kBatch);
    const int size = kBatch * to.size();
    for (int i = 0; i < size; ++i) {
      const float sum = expected(i / to.channels, i % to.channels);
      ASSERT_NEAR(outputs[i] / factor, scaled.relu ? std::max(sum, 0.0F) : sum, 0.25) << i;
    }
    EXPECT_EQ(outputs[size], skips[size] * factor);
  }
}

INSTANTIATE_TEST_SUITE_P(Shapes, Convolutions,
                         testing::Values(Case{"connect4", {6, 7, 32}, 32, 3, 0.5F},
                                         Case{"othello", {8, 8, 48}, 16, 3, 0.5F},
                                         Case{"go9", {9, 9, 24}, 48},
                                         Case{"go19", {19, 19, 17}, 16}, Case{"odd", {5, 4, 3}, 7},
                                         Case{"pointwise", {9, 9, 32}, 64, 1},
                                         Case{"wide", {9, 9, 64}, 32, 3, 0.5F},
                                         Case{"stem", {7, 7, 22}, 32, 5}),
                         [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace ludus::test
