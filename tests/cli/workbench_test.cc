#include <fmt/core.h>

#include "core/config/experiment.h"
#include "core/run/history.h"
#include "core/util/text.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

using testing::ElementsAre;

TEST(ExperimentFile, KeepsItsVariantsInOrderAndNamesWhatIsWrong) {
  const std::string head = "preset = 'go9'\ntime = '1m'\n";
  const Experiment experiment = Experiment::parse(
      head +
          "[settings]\ngate.anchors = ['random']\n[variants.usual]\n[variants.deep]\n"
          "network = {blocks = 9, block = 'plain'}\n",
      "file");
  ASSERT_EQ(experiment.variants.size(), 2);
  EXPECT_EQ(experiment.variants[0].name, "usual");
  EXPECT_THAT(
      experiment.variants[1].overrides,
      ElementsAre("gate.anchors=[ 'random' ]", "network.block=\"plain\"", "network.blocks=9"));
  const auto refusal = [&](const std::string& rest) {
    return complaint([&] { Experiment::parse(head + rest, "file"); });
  };
  EXPECT_THAT(refusal("seeds = 1"), HasSubstr("file:3: 'seeds': it must be a whole number from 2"));
  EXPECT_THAT(refusal("[variants.'../x']"), HasSubstr("the name '../x'"));
  EXPECT_THAT(refusal("[variants.only]"), HasSubstr("two variants"));
  EXPECT_THAT(refusal("[variants.a]\nseed = 4"), HasSubstr("its own seed"));
}

class Workbench : public testing::Test {
 protected:
  Finished experiment(const std::string& more, std::vector<std::string> flags = {}) const {
    const Path file = folder.write(
        "trial.toml",
        fmt::format("preset = '{}'\ntime = '10m'\nseeds = 2\ngames = 20\nvisits = 0\n"
                    "settings.training.steps = 50\n[variants.usual]\n[variants.\"other\"]\n{}",
                    folder.write("quick.toml", kQuickPreset).string(), more));
    flags.insert(flags.begin(), {"experiment", file, "--dir", folder / "runs", "--json"});
    return run_ludus(flags);
  }

  Scratch folder;
};

TEST_F(Workbench, AnExperimentIsTrainedOnceAndItsRunsServeEveryCommand) {
  const Path run = folder / "runs/usual-1";
  make_folders(run);
  folder.write("runs/usual-1/games.log", "from a run that was cut short");
  const Finished first = experiment("training.learning_rate = 1e-6");
  ASSERT_EQ(first.status, 0) << first.err;
  EXPECT_EQ(content_of(folder / "runs/usual-1.interrupted-1/games.log"),
            "from a run that was cut short");
  const nlohmann::json runs = first.json()["runs"];
  const auto elo = [&](int index) { return runs[index]["elo"].get<double>(); };
  EXPECT_NEAR(first.json()["variants"][0]["gain"], (elo(2) + elo(3) - elo(0) - elo(1)) / 2, 1e-6);
  EXPECT_EQ(runs[3]["games"], 60);
  const Finished again = experiment("training.learning_rate = 1e-6");
  EXPECT_EQ(again.out, first.out);
  EXPECT_THAT(again.err, testing::Not(HasSubstr("training")));
  EXPECT_THAT(experiment("training.learning_rate = 1").err, HasSubstr("other settings"));

  const std::vector<HistoryRow> history = history_table(RunFolder(run));
  ASSERT_EQ(history.back().at("step"), 50);
  EXPECT_GT(history.back().at("core_hours"), history.front().at("core_hours"));
  EXPECT_EQ(RunFolder(folder / "runs/other-2").starts().at(0).seed(), 2);
  for (const char* command : {"status", "models", "history"}) {
    const Finished plain = run_ludus({command, run});
    EXPECT_EQ(plain.status, 0) << plain.err;
    EXPECT_EQ(run_ludus({command, "--dir", run}).out, plain.out);
  }
  EXPECT_EQ(run_ludus({"models", run, "promote", "latest"}).status, 0);
  EXPECT_THAT(run_ludus({"history", run}).out, testing::StartsWith("step,time,core_hours,"));

  ASSERT_EQ(run_ludus({"report", run, folder / "runs/other-1", "-o", folder / "page"}).status, 0);
  EXPECT_THAT(content_of(folder / "page"),
              testing::AllOf(HasSubstr("over core-hours"),
                             HasSubstr("<th>training.learning_rate<td>0.01<td>1e-06"),
                             testing::Not(HasSubstr("training.batch"))));
  const nlohmann::json rated =
      run_ludus({"tournament", run, "random", "--games=2", "--dir", folder / "rated", "--json"})
          .json();
  EXPECT_EQ(rated["players"][0]["player"], run.string() + ", step 0");
}

TEST_F(Workbench, AWrongSettingStopsAnExperimentBeforeItsFirstRun) {
  const Finished refused = experiment("training.bach = 3");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("the variant other: --set: unknown setting 'training.bach'"));
  EXPECT_FALSE(exists(folder / "runs"));
}

TEST_F(Workbench, ATournamentListsItsPlayersAsGivenAndKeepsItsGames) {
  std::vector<std::string> command = {"tournament", "--game=othello", "random",
                                      "medium",     "random",         "--games=4",
                                      "--dir",      folder / "t",     "--json"};
  const nlohmann::json result = run_ludus(command).json();
  EXPECT_EQ(result["players"][1]["player"], "medium");
  EXPECT_EQ(result["players"][1]["games"], 8);
  EXPECT_GT(result["players"][1]["elo"], result["players"][0]["elo"]);
  EXPECT_GT(result["players"][0]["elo_error"], 0);
  EXPECT_EQ(games_in(content_of(result["file"].get<std::string>())).size(), 12);
  command[3] = "hard";
  EXPECT_THAT(run_ludus(command).err, HasSubstr("other players or settings"));
}

TEST_F(Workbench, AMatchShowsProgressBeforeItsFirstGameEnds) {
  Process match(
      {{ludus_program(), "match", "--game=go19", "uct", "uct", "--games=2"}, folder / "log"});
  EXPECT_TRUE(eventually([&] {
    return exists(folder / "log") && contains(content_of(folder / "log"), "0 of 2 games");
  }));
}

}  // namespace
}  // namespace ludus::test
