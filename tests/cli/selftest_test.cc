#include <set>

#include "cli/selftest/difference.h"
#include "cli/selftest/samples.h"
#include "core/model/operations.h"
#include "games/catalog.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

TEST(Selftest, ItsNetworksHaveEveryOperationAndHead) {
  std::set<Op> operations;
  std::set<HeadKind> heads;
  for (const auto& [name, model] : cli::selftest::small_networks(shipped_games(), 0.3)) {
    for (const Layer& layer : model->graph.layers) {
      operations.insert(layer.op);
    }
    for (const Head& head : model->graph.heads) heads.insert(head.kind);
  }
  EXPECT_EQ(operations.size(), all_operations().size());
  EXPECT_EQ(heads.size(), static_cast<int>(HeadKind::kScore) + 1);
}

TEST(Selftest, ADifferenceBeyondItsBoundOrANanFails) {
  cli::selftest::LargestDifference difference(0.11);
  const std::vector expected = {3.0F, 4.0F};
  difference.add("near", std::vector{3.0F, 4.5F}, expected);
  EXPECT_DOUBLE_EQ(difference.value(), 0.1);
  EXPECT_THROW(difference.add("far", std::vector{3.0F, 5.0F}, expected), std::runtime_error);
  EXPECT_THROW(difference.add("NaN", std::vector{3.0F, NAN}, expected), std::runtime_error);
}

// Without its module beside it, a copy of the program can do no step, and each fails in its own
// way.
TEST(Selftest, AFailedStepDoesNotStopTheOthers) {
  const Scratch scratch;
  std::filesystem::copy_file(ludus_program(), scratch / "ludus");
  const Finished result =
      run_program({scratch / "ludus", "selftest", "--json", "--dir", scratch / "logs"});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("11 of 11 steps failed"));
  const nlohmann::json steps = result.json()["steps"];
  EXPECT_THAT(steps.front()["text"], HasSubstr("cannot load the LibTorch module"));
  EXPECT_THAT(steps.back()["text"], HasSubstr("the learner ended"));
}

}  // namespace
}  // namespace ludus::test
