#include "learner/growth.h"

#include "core/model/architecture.h"
#include "core/model/enlarge.h"
#include "learner/search_effort.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

TEST(Growth, ALargerNetworkGivesTheSameAnswers) {
  for (const BlockKind block :
       {BlockKind::kPlain, BlockKind::kSqueezeExcitation, BlockKind::kNestedBottleneck}) {
    for (const HeadStyle heads : {HeadStyle::kFlat, HeadStyle::kPooled, HeadStyle::kLeelaZero}) {
      NetworkSettings settings{
          .blocks = 2, .filters = 8, .block = block, .heads = heads, .pool_every = 2};
      Model small = Model::untrained(game("go5"), settings, 1);
      small.weights = with_noise(small.weights, 2);
      settings.blocks = 4;
      settings.filters = 20;
      const Model large = enlarge(small, settings, 3);
      EXPECT_GT(large.graph.weight_count(), 2 * small.graph.weight_count());
      EXPECT_THAT(answers(large), testing::Pointwise(testing::FloatNear(1e-4F), answers(small)))
          << name_of(block) << ", " << name_of(heads);
    }
  }
}

TEST(Growth, ANetworkNeverShrinksAndAGivenOneStaysAsItIs) {
  const Preset preset{.network = {.blocks = 3, .filters = 8}, .training = {.grow_steps = 10}};
  Checkpoint wide{Model::untrained(game("go5"), {.blocks = 2, .filters = 16}, 1)};
  wide.model.step = 10;
  const NetworkSettings next = *grown(wide, preset).value().model.properties.network;
  EXPECT_EQ(next.blocks, 3);
  EXPECT_EQ(next.filters, 16);
  wide.progress.set_warm_start(true);
  EXPECT_FALSE(grown(wide, preset));
}

// Actors that could feed `surplus` learners, and whose games arrive a checkpoint late.
double settled_effort(double surplus, SearchEffort& effort, bool learner_is_at_its_limit = true) {
  constexpr double kSteps = 50;
  constexpr int kCheckpoints = 1000;
  double backlog = 0;
  double sum = 0;
  for (int i = 0; i < kCheckpoints; ++i) {
    const double earned = kSteps * surplus / effort.factor();
    effort.note(backlog, learner_is_at_its_limit);
    backlog = std::clamp(backlog + earned - kSteps, 0.0, 20 * kSteps);
    if (2 * i >= kCheckpoints) sum += effort.factor();
  }
  return 2 * sum / kCheckpoints;
}

TEST(SearchEffort, TakesUpWhatTheLearnerCannotUseAndGivesItBack) {
  SearchEffort effort(8);
  EXPECT_EQ(settled_effort(3, effort, false), 1);
  EXPECT_NEAR(settled_effort(3, effort), 3, 0.3);
  EXPECT_EQ(settled_effort(20, effort), 8);
  EXPECT_EQ(settled_effort(0.5, effort), 1);
}

}  // namespace
}  // namespace ludus::test
