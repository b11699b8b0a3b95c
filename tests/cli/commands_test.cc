#include <fmt/format.h>

#include <algorithm>

#include "cli/arguments/preset.h"
#include "core/cluster/monitor.h"
#include "core/run/run_folder.h"
#include "games/catalog.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

class Commands : public testing::Test {
 protected:
  static void expect_refusal(const std::vector<std::string>& arguments, const std::string& cause) {
    const Finished result = run_ludus(arguments);
    EXPECT_EQ(result.status, 2) << result.err;
    EXPECT_THAT(result.err, HasSubstr(cause));
    EXPECT_EQ(std::ranges::count(result.err, '\n'), 1) << result.err;
    EXPECT_EQ(result.out, "");
  }

  Scratch folder;
  std::string model = folder.write("model.safetensors", tiny_model(game("connect4"))->serialize());
  std::string net = "net:" + model + ",visits=300";
};

TEST_F(Commands, PerftCountsFromAPosition) {
  EXPECT_EQ(run_ludus({"perft", "--game", "connect4", "--position", "444", "--moves", "4 4 4",
                       "--depth", "2", "--json"})
                .json()["nodes"],
            36);
}

TEST_F(Commands, InitWritesAModelThatAnalyses) {
  ASSERT_EQ(run_ludus({"init", "connect4", "--set", "network.blocks=1", "-o", model}).status, 0);
  const auto analysis =
      run_ludus({"analyze", "--game", "connect4", "--player", net, "--moves", "121212", "--json"})
          .json();
  EXPECT_EQ(analysis["move"], "1");
  EXPECT_EQ(analysis["value"], 1);
  EXPECT_EQ(run_ludus({"analyze", "--game", "connect4", "--player", net, "--json"})
                .json()["candidates"]
                .size(),
            7);
  const Finished several =
      run_ludus({"analyze", "--game", "connect4", "--player", net, "--positions", "-", "--json"},
                "4\r\n\r\n44\r\n");
  EXPECT_EQ(std::ranges::count(several.out, '\n'), 2);
}

TEST_F(Commands, AMatchWritesGamesThatInspectAndScoreRead) {
  const std::string games = folder / "games.txt";
  const auto match = run_ludus({"match", "--game", "connect4", net, "random", "--games", "10",
                                "--out", games, "--json"})
                         .json();
  EXPECT_GE(match["wins"], 9);
  EXPECT_GT(match["elo"], 0);
  const auto corpus = run_ludus({"inspect", games, "--json"}).json();
  EXPECT_EQ(corpus["usable"], 10);
  const auto score =
      run_ludus({"score", "--game", "connect4", "--player", net, games, "--json"}).json();
  EXPECT_EQ(score["positions"], corpus["moves"]);
  EXPECT_GT(score["top1"], 0.35);
  EXPECT_GT(score["top5"], score["top1"]);
}

TEST_F(Commands, ScoreMarksEachSetOfASuite) {
  const std::string suite = folder.write("suite.tsv",
                                         "set\tmoves\t1\t2\t3\t4\t5\t6\t7\nright\t121212\t9\t0\t0\t"
                                         "0\t0\t0\t0\nwrong\t121212\t0\t9\t0\t0\t0\t0\t0\n");
  auto score = run_ludus({"score", "--game", "connect4", "--player", net, suite, "--json"}).json();
  EXPECT_EQ(score["positions"], 2);
  EXPECT_EQ(score["correct"], 1);
  EXPECT_EQ(score["sets"]["wrong"]["correct"], 0);
}

TEST_F(Commands, SolvedPositionsAreScoredAndAnalysed) {
  const std::string suite = folder.write("solved", "121212 18\n3344 18\n33445 -18\n");
  const auto solver =
      run_ludus({"score", "--game", "connect4", "--player", "solver", suite, "--json"}).json();
  EXPECT_EQ(solver["exact"], 3);
  const auto hard =
      run_ludus({"score", "--game", "connect4", "--player", "hard", suite, "--json"}).json();
  EXPECT_EQ(hard["correct"], 3);
  EXPECT_EQ(hard["exact"], 0);
  EXPECT_THAT(run_ludus({"analyze", "--game", "connect4", "--player", "solver", "--positions",
                         suite, "--json"})
                  .out,
              HasSubstr(R"("score":-18)"));
  const std::string dashes = "-OX" + std::string(61, '-') + " X";
  EXPECT_EQ(run_ludus({"analyze", "--game", "othello", "--player", "solver", "--position", dashes,
                       "--json"})
                .json()["score"],
            64);
}

TEST_F(Commands, InspectCountsSkippedAndFilteredGamesByReason) {
  const std::string games =
      "(;KM[6.5]RE[W+R]BR[9p]WR[3d];B[aa];W[bb])(;B[aa];W[aa])(;BR[9p]WR[3k];B[aa])";
  const auto corpus =
      run_ludus({"inspect", "-", "--set", "records.min_level=dan", "--json"}, games).json();
  EXPECT_EQ(corpus["games"], 3);
  EXPECT_EQ(corpus["moves"], 5);
  EXPECT_EQ(corpus["skipped"], (nlohmann::json{{"illegal move", 1}, {"filtered by rank", 1}}));
  EXPECT_THAT(run_ludus({"inspect", "-", "--list", "--json"}, games).out,
              testing::StartsWith(R"({"game":"go19","moves":2,"komi":6.5,"winner":"white")"));
}

TEST_F(Commands, PlayTakesMovesAndForgivesMistakes) {
  const Finished session =
      run_ludus({"play", "--game", "connect4", "--player", net, "--position", "121212"},
                "9\nundo\nhint\n1\n");
  EXPECT_EQ(session.status, 0);
  EXPECT_THAT(session.out,
              testing::AllOf(HasSubstr("a column from 1 to 7"), HasSubstr("black wins")));
}

TEST_F(Commands, TheUsualOpponentIsTheStrongestThatShips) {
  for (const auto& [name, opponent] : {std::pair{"chess", "net:chess-nnue"},
                                       {"othello", "net:othello-nnue"},
                                       {"go13", "net:go19"},
                                       {"connect6", "medium"}}) {
    EXPECT_THAT(run_ludus({"play", "--game", name}, "quit\n").out,
                HasSubstr(fmt::format("Your opponent is {}.", opponent)));
  }
}

TEST_F(Commands, BenchMeasuresEveryPartAndNamesTheBottleneck) {
  const auto figures = run_ludus({"bench", folder.write("quick.toml", kQuickPreset), "--for",
                                  "0.02s", "--positions", "1000", "--json"})
                           .json();
  EXPECT_EQ(figures["network"][0]["precision"], "fp32");
  EXPECT_EQ(figures["alphabeta"][0]["depth"], 1);
  EXPECT_GE(figures["replay"]["positions"], 1000);
  EXPECT_TRUE(figures.contains(figures["bottleneck"]["part"].get<std::string>()));
  expect_refusal({"bench", "--only", "nets"}, "--only takes");
}

TEST_F(Commands, ExportRefusesWhatAFormatCannotHold) {
  expect_refusal({"export", model, "--to", "leela-zero", "-o", folder / "out"}, "only Go networks");
  expect_refusal({"export", model, "--to", "pickle", "-o", folder / "out"}, "onnx or leela-zero");
  EXPECT_FALSE(exists(folder / "out"));
}

TEST_F(Commands, BadInputGetsOneLineAndStatusTwo) {
  expect_refusal({"trian"}, "did you mean train?");
  expect_refusal({"perft", "--game", "connect4"}, "--depth");
  expect_refusal({"perft", "--game", "go4", "--depth", "1"}, "unknown game");
  expect_refusal({"perft", "--game", "go9", "--moves", "E5 E5", "--depth", "1"},
                 "move 2 ('E5') is illegal: the point is occupied");
  expect_refusal({"train", "conect4"}, "did you mean connect4?");
  expect_refusal({"train", folder.write("p.toml", "game = 'connect4'\nsede = 1")}, "p.toml:2");
  expect_refusal({"train", "connect4", "--set", "training.batch=0"}, "training.batch must be from");
  expect_refusal({"train", "connect4", "--for", "soon"}, "soon");
  expect_refusal({"train", "go19-replay"}, "--records");
  expect_refusal({"train", "go9", "--from", model}, "for connect4, not go9");
  expect_refusal({"analyze", "--game", "connect4", "--player",
                  "net:" + folder.write("cut", content_of(model).substr(0, 4000)).string()},
                 "cut: ");
  expect_refusal({"status", folder.path()}, "no run folder");
}

TEST_F(Commands, AFolderOrPortThatIsNotFreeIsRefused) {
  const std::string run = folder / "run";
  {
    const RunFolder::Claim claim =
        RunFolder(run).claim(cli::PresetArguments{"connect4"}.load(shipped_games()));
    expect_refusal({"train", "connect4", "--dir", run}, "in use");
  }
  expect_refusal({"train", "go9", "--dir", run}, "belongs to the preset 'connect4'");
  expect_refusal({"train", "connect4", "--dir", run, "--set", "network.filters=7"},
                 "network.filters");
  const Address taken = free_address();
  const Monitor holder("test", taken);
  expect_refusal({"train", "connect4", "--dir", run, "--grpc", taken.text()}, "the port is taken");
  expect_refusal({"evaluator", "connect4", "--metrics", taken.text()}, "the port is taken");
}

}  // namespace
}  // namespace ludus::test
