#include "core/config/stage.h"

#include "tests/support/support.h"

namespace ludus::test {
namespace {

const Preset kStaged{.network = {.blocks = 6, .filters = 32},
                     .self_play = {.visits = 16},
                     .training = {.batch = 128, .grow_steps = 1000, .stage_steps = 10'000}};

std::vector<int> sizes_at(const Preset& preset, std::uint64_t step) {
  const Stage stage = Stages(preset).at(step);
  return {stage.blocks, stage.filters, stage.visits, stage.batch};
}

TEST(Stage, EachIsLargerThanTheLastUntilTheyEnd) {
  EXPECT_EQ(sizes_at(kStaged, 0), (std::vector{2, 32, 16, 128}));
  EXPECT_EQ(sizes_at(kStaged, 9'999), (std::vector{5, 32, 16, 128}));
  EXPECT_EQ(sizes_at(kStaged, 10'000), (std::vector{5, 48, 24, 256}));
  EXPECT_EQ(sizes_at(kStaged, 40'000), (std::vector{8, 64, 36, 512}));
  EXPECT_EQ(sizes_at(kStaged, UINT64_MAX), (std::vector{20, 256, 182, 8192}));
  EXPECT_EQ(Stages(kStaged).at(9'999).rate_factor, 1);
  EXPECT_EQ(Stages(kStaged).at(10'000).rate_factor, 0.75);
}

TEST(Stage, WithoutStagesThePresetHoldsAtEveryStep) {
  const Preset fixed{.network = {.blocks = 3, .filters = 20}};
  const std::vector sizes{3, 20, fixed.self_play.visits, fixed.training.batch};
  EXPECT_EQ(sizes_at(fixed, 0), sizes);
  EXPECT_EQ(sizes_at(fixed, UINT64_MAX), sizes);
}

}  // namespace
}  // namespace ludus::test
