#include "core/util/threads.h"
#include "learner/registry_sync.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

v1::Candidate candidate_of(std::string_view model) {
  v1::Candidate candidate;
  candidate.set_id(sha256_hex(model));
  return candidate;
}

v1::Verdict promotion(std::string_view model, std::string_view beaten) {
  v1::Verdict verdict;
  *verdict.mutable_candidate() = candidate_of(model);
  verdict.set_opponent(beaten.empty() ? "" : sha256_hex(beaten));
  verdict.set_decision(v1::DECISION_PROMOTED);
  return verdict;
}

TEST(Registry, OnlyAVerdictAgainstThePresentBestCountsAndOnlyOnce) {
  const RedisServer redis;
  Registry registry(redis.address());
  EXPECT_FALSE(registry.record(promotion("a", ""), "a"));
  registry.fill("run", {}, {});
  EXPECT_TRUE(registry.record(promotion("a", ""), "a"));
  EXPECT_TRUE(registry.record(promotion("b", "a"), "b"));
  EXPECT_FALSE(registry.record(promotion("c", "a"), "c"));
  EXPECT_FALSE(registry.record(promotion("a", "b"), "a"));
  EXPECT_EQ(registry.best()->candidate().id(), sha256_hex("b"));
  EXPECT_EQ(registry.verdicts(0).size(), 2);
}

TEST(Registry, KeepsTheNewestCandidatesAndAlwaysTheBest) {
  const RedisServer redis;
  Registry registry(redis.address());
  registry.fill("run", {promotion("best", "")}, {"best"});
  for (const char* model : {"best", "old"}) registry.publish(candidate_of(model), model);
  for (std::size_t i = 0; i < Registry::kKeptModels; ++i)
    registry.publish(candidate_of(std::to_string(i)), std::to_string(i));
  EXPECT_TRUE(registry.has_model(sha256_hex("best")));
  EXPECT_FALSE(registry.has_model(sha256_hex("old")));
  EXPECT_TRUE(registry.has_model(sha256_hex("0")));
}

TEST(Registry, OneEvaluatorHasACandidateAndNoneReplacesAPinnedModel) {
  const RedisServer redis;
  Registry registry(redis.address());
  v1::Verdict pinned = promotion("a", "");
  pinned.set_pinned(true);
  registry.fill("run", {pinned}, {"a"});
  EXPECT_TRUE(registry.reserve("b", "one"));
  EXPECT_FALSE(registry.reserve("b", "other"));
  EXPECT_TRUE(registry.reserve("b", "one"));
  v1::Verdict challenge = promotion("b", "a");
  EXPECT_FALSE(registry.record(challenge, "b"));
  challenge.set_by_hand(true);
  EXPECT_TRUE(registry.record(challenge, "b"));
}

TEST(Registry, AWrongPasswordIsTheUsersToMend) {
  const RedisServer redis;
  for (const char* password : {"", "guess"}) {
    EXPECT_THAT(complaint([&] { Registry({redis.address().redis, password, "test"}).owner(); }),
                HasSubstr("password"));
  }
}

TEST(Registry, ARedisWithoutFreeConnectionsIsWaitedFor) {
  const RedisServer redis;
  Redis holder(redis.address().redis, redis.address().password);
  holder.call({"CONFIG", "SET", "maxclients", "1"});
  EXPECT_THROW(Registry(redis.address()).owner(), RedisUnavailable);
}

TEST(Registry, AUserOfAnAccessControlListLogsIn) {
  const RedisServer redis;
  Redis(redis.address().redis, redis.address().password)
      .call({"ACL", "SETUSER", "trainer", "on", ">secret", "~ludus:*", "+@all", "-@dangerous"});
  Registry registry({redis.address().redis, "secret", "test", "trainer"});
  registry.fill("run", {}, {});
  EXPECT_EQ(registry.owner(), "run");
}

TEST(RegistrySync, SavesPromotionsAndRefillsAnEmptiedRedis) {
  RedisServer redis;
  const Scratch scratch;
  const RunFolder folder(scratch.path());
  folder.claim({.name = "test"});
  RegistrySync registry_sync(redis.address(), folder);
  ThreadGroup threads;
  threads.spawn([&](const std::stop_token& stop) { registry_sync.run(stop); });
  const auto published = [&] {
    return Registry(redis.address()).model(sha256_hex("new")) == "new";
  };
  registry_sync.offer(candidate_of("new"), "new");
  ASSERT_TRUE(eventually(published));
  ASSERT_TRUE(Registry(redis.address()).record(promotion("good", ""), "good"));
  ASSERT_TRUE(eventually([&] { return registry_sync.has_verdict(sha256_hex("good")); }));
  EXPECT_EQ(content_of(folder.best_model()), "good");

  Redis(redis.address().redis, redis.address().password).call({"FLUSHALL"});
  ASSERT_TRUE(eventually(published));
  Registry registry(redis.address());
  EXPECT_EQ(registry.model(registry.best()->candidate().id()), "good");
  EXPECT_TRUE(registry.is_judged(sha256_hex("good")));
  const RunFolder another(scratch / "another");
  another.claim({.name = "test"});
  EXPECT_THAT(complaint([&] { RegistrySync(redis.address(), another).run({}); }),
              HasSubstr("another run"));
}

}  // namespace
}  // namespace ludus::test
