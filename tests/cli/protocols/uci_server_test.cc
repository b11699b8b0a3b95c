// What python-chess never sends, and other clients do.
#include <fmt/core.h>

#include <set>

#include "cli/protocols/uci/messages.h"
#include "cli/protocols/uci/strength.h"
#include "core/players/player_spec.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

std::string answers(const std::string& commands) {
  return run_ludus({"uci", "--player", "alphabeta"}, commands).out;
}

TEST(UciServer, OnlyChess960CastlesFromUnusualSquares) {
  const std::string free =
      "position fen 4k3/8/8/8/8/8/8/6KR w K - 0 1\ngo depth 1 searchmoves g1h1\n";
  EXPECT_THAT(answers(free), testing::Not(HasSubstr("bestmove g1h1")));
  EXPECT_THAT(answers("setoption name UCI_Chess960 value true\n" + free),
              HasSubstr("bestmove g1h1"));
}

TEST(UciServer, PassesOverWhatItCannotUse) {
  EXPECT_EQ(answers("please isready\n"), "readyok\n");
  EXPECT_THAT(answers("go depth 2 searchmoves a1a8 h2h3\n"), HasSubstr("bestmove h2h3"));
  EXPECT_THAT(answers("position startpos moves d2d4 0000 c1h6\ngo depth 2 searchmoves g7h6\n"),
              HasSubstr("bestmove g7h6"));
}

TEST(UciServer, WaitsToBeStoppedEvenWhenMated) {
  const Scratch folder;
  for (const std::string go : {"go infinite", "go ponder"}) {
    const Finished run = run_program(
        {"sh", "-c", R"((cat; sleep 0.3; echo isready; echo stop) | "$0" uci)", ludus_program()},
        "position startpos moves g2g4 e7e5 f2f3 d8h4\n" + go + '\n');
    EXPECT_THAT(run.out, testing::EndsWith("readyok\nbestmove (none)\n"));
  }
}

TEST(UciServer, UciEloLimitsTheDepthOnlyWhileStrengthIsLimited) {
  const std::string rated = "setoption name UCI_Elo value 1700\n";
  const std::string limited = rated + "setoption name UCI_LimitStrength value true\n";
  const auto reaches_depth_8 = HasSubstr("info depth 8 ");
  EXPECT_THAT(answers(rated + "go depth 8\n"), reaches_depth_8);
  EXPECT_THAT(answers(limited + "go depth 8\n"), testing::Not(reaches_depth_8));
  EXPECT_THAT(answers(limited + "setoption name UCI_Elo value 9999\ngo depth 8\n"),
              reaches_depth_8);
  EXPECT_THAT(answers(limited + "setoption name UCI_LimitStrength value false\ngo depth 8\n"),
              reaches_depth_8);
}

TEST(UciServer, TheUsualPlayerIsTheNnueUntilItsStrengthIsLimited) {
  const auto last_score = [](const std::string& out) {
    const std::size_t start = out.rfind(" score cp ");
    return std::stoi(out.substr(start + 10));
  };
  const std::string go = "position startpos moves e2e4 c7c5 g1f3 g7g5\ngo depth 4\n";
  const std::string limited =
      "setoption name UCI_Elo value 9999\nsetoption name UCI_LimitStrength value true\n";
  const int classical = last_score(answers(go));
  const int nnue = last_score(answers("setoption name EvalFile value chess-nnue\n" + go));
  ASSERT_NE(nnue, classical);
  EXPECT_EQ(last_score(run_ludus({"uci"}, go).out), nnue);
  EXPECT_EQ(last_score(run_ludus({"uci"}, limited + go).out), classical);
}

TEST(UciServer, AHigherRatingNeverSearchesLessOrErrsMore) {
  using chess::uci::Strength;
  for (int elo = Strength::kLowestElo - 100; elo < Strength::kHighestElo + 100; elo += 10) {
    Rng one(elo);
    Rng same(elo);
    const Strength lower(elo);
    const Strength higher(elo + 10);
    EXPECT_GE(lower.limits_of_move(one).depth, 1);
    EXPECT_GE(higher.limits_of_move(same).depth, 1);
    EXPECT_LE(lower.limits_of_move(one).depth, higher.limits_of_move(same).depth) << elo;
    EXPECT_GE(lower.temperature(), higher.temperature()) << elo;
  }
  EXPECT_GT(Strength(Strength::kLowestElo).temperature(), 0);
  EXPECT_EQ(Strength(Strength::kHighestElo).temperature(), 0);
}

TEST(UciServer, TheLowestRatingLeavesNoAttackedQueenHanging) {
  const chess::uci::Strength lowest(chess::uci::Strength::kLowestElo);
  const auto player = parse_player(
      fmt::format("alphabeta,depth=1,temperature={}", lowest.temperature()), game("chess"))(1);
  const auto state = position("chess", "", "e4 d5 exd5 Qxd5 Nc3");
  std::set<std::string> played;
  for (int i = 0; i < 300; ++i) played.insert(state->label_of(player->decide_one(*state).move()));
  EXPECT_GT(played.size(), 4);
  EXPECT_THAT(played, testing::Each(testing::StartsWith("Q")));
}

TEST(UciServer, NoMovesToGoIsSuddenDeath) {
  for (const auto& [count, expected] : {std::pair("0", 0), std::pair("-3", 0), std::pair("7", 7)}) {
    const chess::uci::Go go = chess::uci::parse_go({"go", "wtime", "4000", "movestogo", count},
                                                   *position("chess", ""), Seconds(0));
    EXPECT_EQ(go.limits.clock->moves_to_go, expected);
  }
}

TEST(UciServer, ABookYieldsToSearchmovesAndToAnalysis) {
  const Scratch folder;
  const Path book = folder.write(
      "book.bin", {"\x46\x3b\x96\x18\x16\x91\xfc\x9c\x02\x10\x00\x01\x00\x00\x00\x00", 16});
  const std::string setting = "setoption name BookFile value " + book.string() + '\n';
  EXPECT_THAT(answers(setting + "go depth 2\n"), HasSubstr("bestmove a2a3"));
  EXPECT_THAT(answers(setting + "go depth 2 searchmoves h2h4\n"), HasSubstr("bestmove h2h4"));
  EXPECT_THAT(answers(setting + "go infinite\n"), HasSubstr("info depth 1 "));
  EXPECT_THAT(answers(setting + "setoption name MultiPV value 2\ngo depth 2\n"),
              HasSubstr("multipv 2"));
}

// A change that is meant to leave the search as it is must leave these counts too.
TEST(UciBench, SearchesExactlyAsManyNodes) {
  EXPECT_THAT(run_ludus({"uci", "bench"}).out, testing::StartsWith("1242463 nodes"));
  EXPECT_THAT(run_ludus({"uci", "bench", "--player", "alphabeta"}).out,
              testing::StartsWith("1763931 nodes"));
}

}  // namespace
}  // namespace ludus::test
