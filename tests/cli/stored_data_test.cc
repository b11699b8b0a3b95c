#include "core/cluster/monitor.h"
#include "core/util/text.h"
#include "tests/support/processes.h"

// What the first version of each format wrote must open in every later Ludus. The fixtures never
// change: a new version adds a folder.
namespace ludus::test {
namespace {

class StoredData : public testing::Test {
 protected:
  StoredData() {
    copy(Path(LUDUS_FIXTURES) / "version-1", scratch.path(),
         std::filesystem::copy_options::recursive);
  }

  Finished resume(int steps) const {
    return run_ludus({"train", scratch / "tiny.toml", "--dir", run, "--grpc", "127.0.0.1:0",
                      "--set", "training.steps=" + std::to_string(steps), "--json"});
  }

  void rewrite(const std::string& file, std::string_view from, std::string_view to) const {
    replace_file(run / file, replace_all(content_of(run / file), from, to));
  }

  Scratch scratch;
  Path run = scratch / "run";
  Path model = scratch / "model.safetensors";
};

TEST_F(StoredData, ARunOpensWholeAndResumes) {
  const nlohmann::json before = run_ludus({"status", run, "--json"}).json();
  EXPECT_EQ(before["games"], 127);
  EXPECT_EQ(before["step"], 300);
  EXPECT_EQ(before["promotions"], 1);
  EXPECT_EQ(run_ludus({"inspect", run, "--json"}).json()["usable"], before["games"]);
  EXPECT_EQ(run_ludus({"report", run, "-o", scratch / "report.html"}).status, 0);
  const std::string games = content_of(run / "games.log");

  const Finished resumed = resume(325);
  ASSERT_EQ(resumed.status, 0) << resumed.err;
  EXPECT_EQ(resumed.json()["step"], 325);
  EXPECT_GE(resumed.json()["promotions"], before["promotions"]);
  EXPECT_TRUE(content_of(run / "games.log").starts_with(games));
}

TEST_F(StoredData, AModelMeansWhatItMeant) {
  const nlohmann::json analysis =
      run_ludus({"analyze", "--game", "connect4", "--moves", "4453", "--json", "--player",
                 "net:" + model.string() + ",visits=0,precision=fp32"})
          .json();
  EXPECT_EQ(analysis["move"], "4");
  EXPECT_NEAR(analysis["value"], -0.01864, 1e-4);
  EXPECT_NEAR(analysis["candidates"][0]["prior"], 0.16739, 1e-4);
}

TEST(StoredModels, OneOfVersion2MeansWhatItMeant) {
  const Path model = Path(LUDUS_FIXTURES) / "version-2/model.safetensors";
  const nlohmann::json analysis =
      run_ludus({"analyze", "--game", "connect4", "--moves", "4453", "--json", "--player",
                 "net:" + model.string() + ",visits=0,precision=fp32"})
          .json();
  EXPECT_EQ(analysis["move"], "3");
  EXPECT_NEAR(analysis["value"], 0.10273, 1e-4);
  EXPECT_NEAR(analysis["candidates"][0]["prior"], 0.18306, 1e-4);
}

TEST(StoredModels, OneOfVersion3MeansWhatItsVersion2SourceMeant) {
  for (const char* file : {"version-2/run/latest.safetensors", "version-3/model.safetensors"}) {
    const nlohmann::json analysis =
        run_ludus({"analyze", "--game", "connect4", "--moves", "4453", "--json", "--player",
                   "net:" + (Path(LUDUS_FIXTURES) / file).string() + ",visits=0,precision=fp32"})
            .json();
    EXPECT_EQ(analysis["move"], "6");
    EXPECT_NEAR(analysis["value"], -0.03005, 1e-4);
  }
}

TEST(StoredRuns, OneWithACheckpointOfVersion2Resumes) {
  const Scratch scratch;
  copy(Path(LUDUS_FIXTURES) / "version-2", scratch.path(),
       std::filesystem::copy_options::recursive);
  const Finished resumed =
      run_ludus({"train", scratch / "tiny.toml", "--dir", scratch / "run", "--grpc", "127.0.0.1:0",
                 "--set", "training.steps=110", "--json"});
  ASSERT_EQ(resumed.status, 0) << resumed.err;
  EXPECT_EQ(resumed.json()["step"], 110);
  EXPECT_GE(resumed.json()["games"], 7);
  EXPECT_THAT(content_of(scratch / "run/logs/learner.log"), HasSubstr("resuming at step 100"));
  EXPECT_FALSE(exists(scratch / "run/repairs.log"));
}

TEST(StoredTournaments, OneOfVersion1KeepsItsGames) {
  const Scratch scratch;
  copy(Path(LUDUS_FIXTURES) / "tournament-version-1", scratch.path());
  const std::string games = content_of(scratch / "games.log");
  const nlohmann::json table =
      run_ludus({"tournament", "--game", "connect4", "random", "alphabeta,depth=2",
                 "alphabeta,depth=4", "--games", "4", "--dir", scratch.path(), "--json"})
          .json();
  EXPECT_EQ(table["players"][1]["points"], 6);
  EXPECT_EQ(content_of(scratch / "games.log"), games);
}

TEST_F(StoredData, ModelsAreServedAndExported) {
  const Address http = free_address();
  const Process gateway({{ludus_program(), "serve", model, run, "--data", scratch.path(), "--grpc",
                          "127.0.0.1:0", "--http", http.text()},
                         scratch / "serve.log"});
  ASSERT_TRUE(eventually([&] { return contains(content_of(scratch / "serve.log"), "Play at"); }));
  EXPECT_THAT(fetch_page(http, "/v1/ListModels").value_or(""),
              testing::AllOf(HasSubstr(R"("model")"), HasSubstr(R"("run")")));
  for (const Path& source : {model, run}) {
    EXPECT_EQ(run_ludus({"export", source, "--to", "onnx", "-o", scratch / "out.onnx"}).status, 0);
    EXPECT_GT(file_size(scratch / "out.onnx"), file_size(model) / 2);
  }
}

TEST(StoredModels, AGoModelIsServedOnEveryUsualBoard) {
  const Scratch scratch;
  const Path model = scratch / "small.safetensors";
  ASSERT_EQ(run_ludus({"init", "go9-distilled", "-o", model}).status, 0);
  const Address http = free_address();
  const Process gateway({{ludus_program(), "serve", model, "--data", scratch.path(), "--grpc",
                          "127.0.0.1:0", "--http", http.text()},
                         scratch / "serve.log"});
  ASSERT_TRUE(eventually([&] { return contains(content_of(scratch / "serve.log"), "Play at"); }));
  EXPECT_THAT(
      fetch_page(http, "/v1/ListModels").value_or(""),
      testing::AllOf(HasSubstr(R"("go9")"), HasSubstr(R"("go13")"), HasSubstr(R"("go19")")));
}

TEST_F(StoredData, ALaterRunFolderIsRefusedByName) {
  replace_file(run / "run.json", R"({"version": 2, "id": {"of": "another kind"}, "new": 1})");
  for (const Finished& refused : {run_ludus({"status", run}), resume(1)}) {
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.err, HasSubstr("run.json: it is ludus-run 2"));
  }
}

TEST_F(StoredData, ALaterLogOrModelIsRefusedByName) {
  rewrite("games.log", "ludus-games 1", "ludus-games 12");
  EXPECT_THAT(run_ludus({"inspect", run}).err, HasSubstr("games.log: it is ludus-games 12"));
  rewrite("best.safetensors", R"("format_version":"1")", R"("format_version":"4")");
  EXPECT_THAT(run_ludus({"serve", run / "best.safetensors"}).err,
              HasSubstr("best.safetensors: it is ludus-model 4"));
}

TEST_F(StoredData, ALaterCheckpointIsLeftAlone) {
  rewrite("checkpoint.safetensors", R"("format_version":"1")", R"("format_version":"4")");
  const std::string later = content_of(run / "checkpoint.safetensors");
  EXPECT_THAT(resume(1).err, HasSubstr("checkpoint.safetensors: it is ludus-checkpoint 4"));
  EXPECT_EQ(content_of(run / "checkpoint.safetensors"), later);
}

}  // namespace
}  // namespace ludus::test
