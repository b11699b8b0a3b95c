#include "core/util/threads.h"
#include "learner/mirror.h"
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
  registry.fill("run", {}, "");
  EXPECT_TRUE(registry.record(promotion("a", ""), "a"));
  EXPECT_TRUE(registry.record(promotion("b", "a"), "b"));
  EXPECT_FALSE(registry.record(promotion("c", "a"), "c"));
  EXPECT_FALSE(registry.record(promotion("a", "b"), "a"));
  EXPECT_EQ(registry.best()->candidate().id(), sha256_hex("b"));
  EXPECT_EQ(registry.verdicts(0).size(), 2);
}

TEST(Registry, OnlyModelsThatNoPointerNamesExpire) {
  const RedisServer redis;
  Registry registry(redis.address());
  registry.fill("run", {promotion("best", "")}, "best");
  for (const char* model : {"best", "old", "new"}) registry.publish(candidate_of(model), model);
  const auto expires = [&](const char* model) {
    return Redis(redis.address().redis, redis.address().password)
               .call({"TTL", "ludus:{test}:model:" + sha256_hex(model)})[0] != "-1";
  };
  EXPECT_FALSE(expires("best"));
  EXPECT_TRUE(expires("old"));
  EXPECT_FALSE(expires("new"));
}

TEST(Registry, AWrongPasswordIsTheUsersToMend) {
  const RedisServer redis;
  for (const char* password : {"", "guess"}) {
    EXPECT_THAT(complaint([&] { Registry({redis.address().redis, password, "test"}).owner(); }),
                HasSubstr("password"));
  }
}

TEST(Mirror, SavesPromotionsAndRefillsAnEmptiedRedis) {
  RedisServer redis;
  const Scratch scratch;
  const RunFolder folder(scratch.path());
  Mirror mirror(redis.address(), folder, folder.claim({.name = "test"}).run_id);
  ThreadGroup threads;
  threads.spawn([&](const std::stop_token& stop) { mirror.run(stop); });
  const auto published = [&] {
    return Registry(redis.address()).model(sha256_hex("new")) == "new";
  };
  mirror.offer(candidate_of("new"), "new");
  ASSERT_TRUE(eventually(published));
  ASSERT_TRUE(Registry(redis.address()).record(promotion("good", ""), "good"));
  ASSERT_TRUE(eventually([&] { return mirror.has_verdict(sha256_hex("good")); }));
  EXPECT_EQ(content_of(folder.best_model()), "good");

  Redis(redis.address().redis, redis.address().password).call({"FLUSHALL"});
  ASSERT_TRUE(eventually(published));
  Registry registry(redis.address());
  EXPECT_EQ(registry.model(registry.best()->candidate().id()), "good");
  EXPECT_TRUE(registry.is_judged(sha256_hex("good")));
  EXPECT_THAT(complaint([&] { Mirror(redis.address(), folder, "another").run({}); }),
              HasSubstr("another run"));
}

}  // namespace
}  // namespace ludus::test
