#include <csignal>

#include "core/util/text.h"
#include "core/util/threads.h"
#include "learner/ranks/coordinator.h"
#include "tests/support/roles.h"

namespace ludus::test {
namespace {

Roles::Environment rank_environment(int rank, int size) {
  return {{"RANK", std::to_string(rank)}, {"WORLD_SIZE", std::to_string(size)}};
}

// Each rank's state after every step.
std::vector<Tensors> train_together(int size, const std::string& norm) {
  const RedisServer redis;
  const Scratch folder;
  std::list<Process> ranks;
  for (int rank = 0; rank < size; ++rank) {
    Roles::Environment environment = rank_environment(rank, size);
    environment["LUDUS_REDIS_PASSWORD"] = redis.address().password;
    ranks.emplace_back(Launch{{own_executable().parent_path() / "ludus_rank_program",
                               redis.address().redis.text(), norm, folder / std::to_string(rank)},
                              folder / "log",
                              environment});
  }
  std::vector<Tensors> states;
  for (Process& rank : ranks) {
    EXPECT_EQ(rank.wait(Seconds(300)), 0) << content_of(folder / "log");
    states.push_back(TensorFile::parse(content_of(folder / std::to_string(states.size()))).tensors);
  }
  return states;
}

// Adding a constant to every logit changes nothing, so these gradients are rounding noise alone,
// and Adam scales that up to a full step. The gradients themselves are still compared.
bool is_free_to_wander(const std::string& name) {
  return contains(name, "policy.") && name.ends_with(".bias") && !contains(name, "optimizer/");
}

float largest_difference(const Tensors& these, const Tensors& those) {
  float largest = 0;
  for (const auto& [name, tensor] : these) {
    if (is_free_to_wander(name)) continue;
    for (std::size_t i = 0; i < tensor.values.size(); ++i)
      largest = std::max(largest, std::abs(tensor.values[i] - those.at(name).values[i]));
  }
  return largest;
}

bool is_in_step(const Roles::Member& rank) {
  return eventually([&] { return rank.metric(R"(rank_checks_total{result="identical"})") > 0; });
}

class Ranks : public testing::TestWithParam<int> {};

TEST_P(Ranks, HoldIdenticalWeightsAfterEachStep) {
  const std::vector<Tensors> states = train_together(GetParam(), "live");
  for (const Tensors& state : states) EXPECT_TRUE(state == states[0]);
  EXPECT_FALSE(states[0].at("0/block1.conv1.mean") == states[0].at("4/block1.conv1.mean"));
}

// The state includes the optimiser's sums of gradients, which would show a wrong scale.
TEST_P(Ranks, MatchOneRankOnTheJoinedBatch) {
  const float difference =
      largest_difference(train_together(GetParam(), "frozen")[0], train_together(1, "frozen")[0]);
  std::cout << "largest difference: " << difference << '\n';
  EXPECT_LT(difference, 2e-5);
}

TEST_P(Ranks, TrainToPromotionsAndGoOnAfterALossWithOneRankFewer) {
  const int size = GetParam();
  Roles roles;
  std::vector<Roles::Member*> ranks;
  const auto start_ranks = [&](int count) {
    ranks.clear();
    for (int rank = 0; rank < count; ++rank)
      ranks.push_back(&roles.start("learner", {}, rank_environment(rank, count)));
  };
  const auto goes_on = [&] {
    const std::uint64_t step = roles.summary()->status.progress().step();
    return eventually([&] { return roles.summary()->status.progress().step() > step + 50; });
  };
  start_ranks(size);
  roles.start("actor");
  roles.start("evaluator");
  ASSERT_TRUE(eventually([&] { return roles.summary() && roles.summary()->promotions() > 1; }));
  for (int rank = 1; rank < size; ++rank) {
    EXPECT_TRUE(is_in_step(*ranks[rank]));
    EXPECT_EQ(ranks[rank]->metric(R"(rank_checks_total{result="different"})"), 0);
  }

  kill(ranks.back()->process.id(), SIGKILL);
  ranks.back() = &roles.start("learner", {}, rank_environment(size - 1, size));
  ASSERT_TRUE(is_in_step(*ranks.back()));
  EXPECT_THAT(content_of(ranks[0]->log), HasSubstr("the ranks are apart"));

  for (Roles::Member* rank : ranks) EXPECT_EQ(rank->process.stop(Seconds(120)), 0);
  const std::uint64_t games = roles.summary()->status.games();
  start_ranks(size - 1);
  EXPECT_TRUE(goes_on());
  EXPECT_GT(roles.summary()->status.games(), games);
}

INSTANTIATE_TEST_SUITE_P(Gloo, Ranks, testing::Values(2, 3));

TEST(GlooRanks, AFrozenRankIsGivenUpAndAllEndTogether) {
  Roles roles;
  const std::vector<std::string> settings = {"--set=training.rank_timeout=3",
                                             "--set=training.steps=200"};
  Roles::Member& first = roles.start("learner", settings, rank_environment(0, 2));
  Roles::Member& second = roles.start("learner", settings, rank_environment(1, 2));
  const auto logged = [&](const char* text) {
    return eventually([&] { return contains(content_of(first.log), text); });
  };
  ASSERT_TRUE(logged("2 ranks go on"));
  kill(second.process.id(), SIGSTOP);
  EXPECT_TRUE(logged("the ranks are apart"));
  kill(second.process.id(), SIGCONT);
  roles.start("actor");
  roles.start("evaluator");
  EXPECT_EQ(first.process.wait(Seconds(300)), 0);
  EXPECT_EQ(second.process.wait(Seconds(300)), 0);
  EXPECT_EQ(roles.summary()->status.progress().step(), 200);
}

std::unique_ptr<ProcessGroup> join_group(const RedisServer& redis, const RankConfig& ranks,
                                         Seconds timeout) {
  return std::make_unique<ProcessGroup>(redis.address(), Keys(), ranks, timeout,
                                        [](const std::string&) { return true; });
}

TEST(GlooRanks, DevicesThatDoNotGoTogetherEndEveryRank) {
  const RedisServer redis;
  const auto expect_refusal = [&](const std::vector<std::string>& gpus, const char* cause) {
    in_parallel(3, [&](int rank) {
      EXPECT_THAT(complaint([&] { join_group(redis, {rank, 3, {}, gpus[rank]}, Seconds(120)); }),
                  HasSubstr(cause));
    });
  };
  expect_refusal({"a", "b", "b"}, "ranks 1 and 2 have the same GPU");
  expect_refusal({"a", "", "b"}, "rank 0 has a GPU and rank 1 has none");
}

TEST(GlooRanks, AHeartbeatHoldsTheOthersThroughALongValidation) {
  const RedisServer redis;
  constexpr Seconds kTimeout{2};
  in_parallel(2, [&](int rank) {
    std::unique_ptr<ProcessGroup> group = join_group(redis, {rank, 2}, kTimeout);
    if (rank == 1) {
      int heartbeats = 0;
      while (group->receive(0).empty()) ++heartbeats;
      EXPECT_GT(heartbeats, 0);
      return;
    }
    RankCoordinator coordinator(std::move(group));
    {
      const std::jthread busy = coordinator.heartbeat(kTimeout / 20);
      pause(1.5 * kTimeout, {});
    }
    coordinator.finish();
  });
}

TEST(GlooRanks, ARankOutsideTheWorldIsRefused) {
  Roles roles;
  Roles::Member& rank = roles.start("learner", {}, rank_environment(2, 2));
  EXPECT_EQ(rank.process.wait(Seconds(120)), 2);
  EXPECT_THAT(content_of(rank.log), HasSubstr("must be from 0 to 1"));
}

}  // namespace
}  // namespace ludus::test
