// What the roles do when the registry misbehaves.
#include <csignal>

#include "core/cluster/http/client.h"
#include "core/cluster/monitor.h"
#include "core/util/hash.h"
#include "core/util/text.h"
#include "tests/support/roles.h"

namespace ludus::test {
namespace {

int readiness_of(const Roles::Member& member) {
  const auto answer = http::get(member.metrics, "/readyz");
  return answer ? answer->status : 0;
}

class Outages : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(eventually(
        [&] { return gateway.metric("model_step") > 0 && actor.metric("model_step") > 0; }));
  }

  Roles roles;
  Roles::Member& learner = roles.start("learner");
  Roles::Member& actor = roles.start("actor");
  Roles::Member& evaluator = roles.start("evaluator");
  Roles::Member& gateway = roles.start("gateway", {"--grpc=127.0.0.1:0"});
  Registry registry{roles.registry()};
  Redis redis{roles.registry().redis, roles.registry().password};
};

TEST_F(Outages, EveryFollowerKeepsItsModelWhenTheNextIsOfALaterFormat) {
  ASSERT_EQ(learner.process.stop(Seconds(120)), 0);
  const auto later = [&](const char* version) {
    return replace_all(content_of(roles.folder().best_model()), R"("format_version":"3")",
                       std::string(R"("format_version":")") + version + '"');
  };
  v1::Verdict promotion;
  promotion.mutable_candidate()->set_id(sha256_hex(later("8")));
  promotion.mutable_candidate()->set_step(1'000'000);
  promotion.set_decision(v1::DECISION_PROMOTED);
  ASSERT_TRUE(eventually([&] {
    promotion.set_opponent(registry.best()->candidate().id());
    return registry.record(promotion, later("8"));
  }));
  v1::Candidate candidate = promotion.candidate();
  candidate.set_id(sha256_hex(later("9")));
  registry.publish(candidate, later("9"));

  for (Roles::Member* member : {&actor, &evaluator, &gateway}) {
    ASSERT_TRUE(eventually([&] {
      return member->metric("unreadable_models_total") > 0 || member->process.exit_status();
    }));
    EXPECT_FALSE(member->process.exit_status());
    EXPECT_TRUE(eventually([&] { return contains(content_of(member->log), "later version"); }));
  }
  EXPECT_EQ(readiness_of(gateway), 200);
  EXPECT_LT(gateway.metric("model_step"), 1'000'000);
}

TEST_F(Outages, AFullRedisIsSeenEverywhereAndOutlived) {
  redis.call({"CONFIG", "SET", "maxmemory", "1"});
  ASSERT_TRUE(
      eventually([&] { return readiness_of(learner) == 503 && readiness_of(actor) == 503; }));
  EXPECT_TRUE(eventually([&] { return learner.metric("publishing_blocked") == 1; }));
  const nlohmann::json status = roles.operate({"status"}).json();
  EXPECT_EQ(status["running"], true);
  EXPECT_THAT(status["warnings"].dump(), HasSubstr("out of memory"));

  const double frozen = actor.metric("model_step");
  redis.call({"CONFIG", "SET", "maxmemory", "0"});
  EXPECT_TRUE(eventually(
      [&] { return actor.metric("model_step") > frozen && readiness_of(learner) == 200; }));
}

TEST_F(Outages, AnEvictedBestModelIsPutBack) {
  evaluator.process.stop(Seconds(120));
  const std::string id = registry.best()->candidate().id();
  ASSERT_TRUE(
      eventually([&] { return sha256_hex(content_of(roles.folder().best_model())) == id; }));
  registry.drop_model(id);
  EXPECT_TRUE(eventually([&] { return registry.model(id).has_value(); }));
}

TEST_F(Outages, StatusTellsAFrozenLearnerFromAWorkingOne) {
  kill(learner.process.id(), SIGSTOP);
  EXPECT_TRUE(eventually([&] {
    return contains(run_ludus({"status", roles.folder().root()}).out, "not responding");
  }));
}

TEST_F(Outages, PrometheusSeesThatALearnerHasEndedInOrder) {
  const auto scrape = [&] {
    const auto answer =
        http::get(learner.metrics, "/metrics", {{"X-Prometheus-Scrape-Timeout-Seconds", "10"}});
    return answer ? answer->body : "";
  };
  EXPECT_THAT(scrape(), HasSubstr("\nludus_learner_training 1"));
  kill(learner.process.id(), SIGTERM);
  ASSERT_TRUE(eventually([&] { return learner.metric("training") == 0; }));
  EXPECT_THAT(scrape(), HasSubstr("\nludus_learner_training 0"));
  EXPECT_EQ(learner.process.wait(Seconds(120)), 0);
}

}  // namespace
}  // namespace ludus::test
