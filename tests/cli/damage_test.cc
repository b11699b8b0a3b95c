// A run whose files are damaged says so, and goes on from what is left.
#include "core/model/model.h"
#include "core/util/text.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

class Damage : public testing::Test {
 protected:
  Damage() {
    copy(Path(LUDUS_FIXTURES) / "version-1", scratch.path(),
         std::filesystem::copy_options::recursive);
  }

  Finished resume(int steps = 310) const {
    return run_ludus({"train", scratch / "tiny.toml", "--dir", run, "--grpc", "127.0.0.1:0",
                      "--set", "training.steps=" + std::to_string(steps), "--for", "1m", "--json"});
  }
  nlohmann::json status() const {
    const Finished result = run_ludus({"status", run, "--json"});
    EXPECT_EQ(result.status, 0) << result.err;
    return result.json();
  }

  // Both where the run is resumed and afterwards.
  void expect_repair(const std::string& words, int steps = 310) const {
    const Finished resumed = resume(steps);
    ASSERT_EQ(resumed.status, 0) << resumed.err;
    EXPECT_EQ(resumed.json()["step"], steps);
    EXPECT_THAT(resumed.err, testing::ContainsRegex("repair: [^\n]*" + words));
    EXPECT_THAT(run_ludus({"status", run}).out, testing::ContainsRegex("repair: [^\n]*" + words));
  }

  void flip(const std::string& file, std::string_view after, int bit = 0) const {
    std::string bytes = content_of(run / file);
    char& byte = bytes.at(bytes.find(after) + after.size());
    byte = static_cast<char>(byte ^ 1 << bit);
    replace_file(run / file, bytes);
  }
  void cut(const std::string& file) const { resize_file(run / file, file_size(run / file) - 20); }

  Scratch scratch;
  Path run = scratch / "run";
};

TEST_F(Damage, WithoutCheckpointsTrainingGoesOnFromTheNewestModel) {
  for (const char* file : {"checkpoint.safetensors", "checkpoint-previous.safetensors"})
    remove(run / file);
  expect_repair("goes on from [a-z]+.safetensors at step [1-9]");
}

TEST_F(Damage, WithoutAnyWeightsItIsRefused) {
  for (const char* file : {"checkpoint.safetensors", "checkpoint-previous.safetensors",
                           "latest.safetensors", "best.safetensors", "models"})
    remove_all(run / file);
  const Finished refused = resume();
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("choose another --dir"));
}

TEST_F(Damage, ALostLogIsRefusedUntilAnEmptyOneStandsInForIt) {
  remove(run / "games.log");
  EXPECT_THAT(status()["warnings"].dump(), HasSubstr("games.log is missing"));
  const Finished refused = resume();
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("put it back"));
  replace_file(run / "games.log", "");
  expect_repair("0 of the run's 127 games");
}

TEST_F(Damage, AFlippedBitInACheckpointsMetadataFallsBack) {
  ASSERT_EQ(resume().status, 0);
  int steps = 310;
  for (const auto& [place, bit] :
       {std::pair(R"("game":")", 0), {R"(\"step\":\")", 0}, {R"("format_version":")", 1}}) {
    remove(run / "repairs.log");
    flip("checkpoint.safetensors", place, bit);
    expect_repair("checkpoint.safetensors.damaged", steps += 10);
  }
}

TEST_F(Damage, ACutStatusIsRebuilt) {
  cut("status.json");
  EXPECT_EQ(status()["games"], 127);
  expect_repair("status.json");
}

TEST_F(Damage, CutVerdictsKeepTheBestModel) {
  const nlohmann::json best = status()["best"]["step"];
  const std::string lines = content_of(run / "verdicts.jsonl");
  resize_file(run / "verdicts.jsonl", lines.rfind("DECISION_PROMOTED"));
  EXPECT_EQ(status()["games"], 127);
  expect_repair("verdicts.jsonl");
  EXPECT_GE(status()["best"]["step"], best);
}

TEST_F(Damage, ALogsHeadingIsMended) {
  flip("games.log", "ludus-g");
  EXPECT_EQ(run_ludus({"inspect", run, "--json"}).json()["usable"], 127);
  expect_repair("heading");
  EXPECT_TRUE(content_of(run / "games.log").starts_with("ludus-games 1\n"));
}

TEST_F(Damage, ALostIdentityIsRebuilt) {
  ASSERT_EQ(resume().status, 0);
  auto identity = nlohmann::json::parse(content_of(run / "run.json"));
  // The fixture is older than these two settings.
  identity["fixed_settings"]["network.activation"] = "\"relu\"";
  identity["fixed_settings"]["network.block"] = "\"plain\"";
  remove(run / "run.json");
  EXPECT_EQ(status()["preset"], identity["preset"]);
  expect_repair("run.json", 320);
  EXPECT_EQ(nlohmann::json::parse(content_of(run / "run.json")), identity);
}

TEST(Limits, InputThatWouldHangOrCrashIsRefused) {
  const Scratch scratch;
  const auto refusal = [](const std::vector<std::string>& arguments) {
    const Finished result = run_ludus(arguments);
    EXPECT_EQ(result.status, 2) << result.err;
    return result.err;
  };
  Model huge = *tiny_model(game("connect4"));
  for (const char* name : {"block1.conv1.weight", "block1.conv1.scale"})
    std::ranges::fill(huge.weights.at(name).values, 3e38F);
  const std::string player =
      "net:" + scratch.write("huge", huge.serialize()).string() + ",precision=int8";
  EXPECT_THAT(refusal({"analyze", "--game", "connect4", "--player", player}),
              HasSubstr("beyond 1e+12"));

  const std::string key = replace_all(std::string(32'000, 'a'), "a", "a.") + "a = 1";
  EXPECT_THAT(refusal({"init", scratch.write("deep.toml", "\n" + key), "-o", scratch / "out"}),
              HasSubstr("deep.toml:2: "));
  EXPECT_THAT(refusal({"init", "connect4", "--set", "seed=1\n" + key, "-o", scratch / "out"}),
              HasSubstr("seed"));

  EXPECT_THAT(refusal({"train", "go9", "--dir", scratch / "run", "--set", "network.filters=1024",
                       "--set", "network.blocks=80"}),
              HasSubstr("lower network.filters"));
}

}  // namespace
}  // namespace ludus::test
