#include <set>

#include "core/util/text.h"
#include "tests/support/roles.h"

namespace ludus::test {
namespace {

class Operations : public testing::Test {
 protected:
  void SetUp() override {
    learner = &roles.start("learner", {"--set=keep.models=2"});
    roles.start("actor");
    evaluators = {&roles.start("evaluator"), &roles.start("evaluator")};
    ASSERT_TRUE(eventually([&] { return roles.summary() && roles.summary()->promotions() > 1; }));
  }

  static nlohmann::json best_in(const Finished& result) {
    EXPECT_EQ(result.status, 0) << result.err;
    const nlohmann::json models = result.json()["models"];
    for (const auto& model : models) {
      if (model["best"]) return model;
    }
    return {};
  }

  Roles roles;
  Roles::Member* learner = nullptr;
  std::vector<Roles::Member*> evaluators;
};

TEST_F(Operations, ARemoteRunIsRolledBackPinnedAndFreedAgain) {
  const nlohmann::json status = roles.operate({"status"}).json();
  EXPECT_EQ(status["running"], true);
  EXPECT_GT(status["promotions"], 1);
  const Roles::Member& gateway = roles.start("gateway", {"--grpc=127.0.0.1:0"});

  ASSERT_TRUE(eventually([&] { return roles.operate({"models", "pin"}).status == 0; }));
  const nlohmann::json pinned = best_in(roles.operate({"models"}));
  const nlohmann::json earlier = best_in(roles.operate({"models", "rollback"}));
  EXPECT_LT(earlier["step"], pinned["step"]);
  EXPECT_EQ(earlier["pinned"], true);
  ASSERT_TRUE(eventually([&] {
    return contains(roles.summary()->verdicts.back().reason(), "the best model is pinned");
  }));
  EXPECT_TRUE(eventually([&] { return earlier["step"] == gateway.metric("model_step"); }));
  EXPECT_EQ(earlier["id"], sha256_hex(content_of(roles.folder().best_model())));

  EXPECT_EQ(best_in(roles.operate({"models", "promote", pinned["id"]}))["id"], pinned["id"]);
  EXPECT_THAT(roles.operate({"models", "promote", "7"}).err, HasSubstr("no model"));
  best_in(roles.operate({"models", "rollback"}));
  best_in(roles.operate({"models", "unpin"}));
  EXPECT_TRUE(eventually([&] { return pinned["step"] < gateway.metric("model_step"); }));
}

TEST_F(Operations, AFileThatIsOfferedIsJudgedByAMatch) {
  const Scratch folder;
  const Path file = folder.write("model", tiny_model(game("connect4"))->serialize());
  const std::string id = roles.operate({"models", "offer", file}).json()["offered"];
  v1::Verdict verdict;
  ASSERT_TRUE(eventually([&] {
    const cli::RunSummary summary = roles.summary().value();
    for (const v1::Verdict& each : summary.verdicts) {
      if (each.candidate().id() == id) verdict = each;
    }
    return verdict.has_candidate();
  }));
  EXPECT_TRUE(verdict.candidate().offered());
  EXPECT_GT(verdict.wins() + verdict.draws() + verdict.losses(), 0);
  EXPECT_THAT(roles.operate({"models", "offer", "go9"}).err, HasSubstr("for go9, not connect4"));
}

// A report ends with the one script that draws its charts.
std::string before_script(const Path& report) {
  const std::string page = content_of(report);
  return page.substr(0, page.rfind("<script>"));
}

TEST_F(Operations, AStoppedRunIsPrunedRolledBackAndReported) {
  ASSERT_EQ(learner->process.stop(Seconds(120)), 0);
  const RunFolder& folder = roles.folder();
  const std::filesystem::directory_iterator models(folder.root() / "models");
  EXPECT_EQ(std::distance(begin(models), end(models)), 2);

  const Path page = folder.root() / "report.html";
  ASSERT_EQ(run_ludus({"report", folder.root(), "-o", page}).status, 0);
  for (const char* part : {"Elo of the best", "random: ", "held out: ", "draws: ", "moves: "})
    EXPECT_THAT(content_of(page), HasSubstr(part));
  EXPECT_THAT(before_script(page),
              testing::Not(testing::ContainsRegex("nan|null|<script|src=|href=")));

  const std::string before = best_of(folder.verdicts())->opponent();
  EXPECT_EQ(best_in(run_ludus({"models", "rollback", "--dir", folder.root(), "--json"}))["id"],
            before);
  EXPECT_EQ(sha256_hex(content_of(folder.best_model())), before);
  EXPECT_TRUE(best_of(folder.verdicts())->pinned());
  roles.start("learner");
  ASSERT_TRUE(eventually([&] { return roles.operate({"models"}).status == 0; }));
  EXPECT_TRUE(eventually([&] { return best_in(roles.operate({"models"}))["id"] == before; }));
}

TEST_F(Operations, EvaluatorsShareTheCandidates) {
  EXPECT_TRUE(eventually([&] {
    return std::ranges::all_of(evaluators, [](const Roles::Member* evaluator) {
      return contains(content_of(evaluator->log), " against step ");
    });
  }));
  std::set<std::string> judged;
  for (const v1::Verdict& verdict : roles.folder().verdicts())
    EXPECT_TRUE(judged.insert(verdict.candidate().id()).second);
}

TEST(Report, ShowsARunsOwnTextAsText) {
  const Scratch scratch;
  const RunFolder folder(scratch.path());
  folder.claim({.name = "<script>"});
  v1::Verdict verdict;
  verdict.set_decision(v1::DECISION_PROMOTED);
  verdict.set_reason("<script>");
  verdict.add_anchors()->set_player("<script>");
  verdict.mutable_anchors(0)->set_wins(1);
  folder.write_verdicts({verdict});
  scratch.write("history.jsonl", R"({"games":"1)");
  ASSERT_EQ(run_ludus({"report", scratch.path(), "-o", scratch / "page"}).status, 0);
  EXPECT_THAT(before_script(scratch / "page"),
              testing::AllOf(HasSubstr("&lt;script&gt;: 100"), testing::Not(HasSubstr("<script"))));
}

}  // namespace
}  // namespace ludus::test
