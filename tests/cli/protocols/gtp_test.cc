#include <fmt/core.h>

#include <set>

#include "cli/protocols/gtp/client_clock.h"
#include "core/util/text.h"
#include "games/go/setup.h"
#include "tests/games/go_boards.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

using testing::ElementsAre;

std::vector<std::string> gtp_answers(const std::string& commands, const char* name = "go9",
                                     const char* player = "uct,visits=100") {
  const std::string out = run_ludus({"gtp", "--game", name, "--player", player}, commands).out;
  const std::string marked = replace_all(out, "\n\n", "|");
  const std::vector<std::string_view> answers = split(marked, "|");
  return {answers.begin(), answers.end()};
}

TEST(Gtp, EchoesIdsAndRefusesWhatIsWrong) {
  EXPECT_THAT(
      gtp_answers("1 name # hello\r\n\n2 dance\n3 play b e5\n4 play w E5\n5 undo\n6 undo\n7 "
                  "boardsize 30\n8 komi x\n9 play\nquit\nname\n"),
      testing::ElementsAre("=1 KataGo-compatible Ludus", "?2 unknown command", "=3 ",
                           "?4 illegal move", "=5 ", "?6 cannot undo", "?7 unacceptable size",
                           "?8 syntax error", "?9 syntax error", "= "));
}

TEST(Gtp, SetsUpHandicapsLoadsGamesAndScores) {
  const Scratch folder;
  const Path file = folder.write(
      "game.sgf",
      "(;SZ[7]KM[0.5]AB[da:dg][aa:ag][bb:cb][bd:cd]AW[ea:eg][fb:gb][fd:gd][cf];B[];W[])");
  EXPECT_THAT(gtp_answers("boardsize 19\nfixed_handicap 2\nset_free_handicap A1 B2\nloadsgf " +
                          file.string() + "\nfinal_status_list dead\nfinal_score\n"),
              testing::ElementsAre("= ", "= Q16 D4", "? board not empty", "= ", "= C2", "= B+6.5"));
}

TEST(Gtp, StreamsAnalysisUntilTheNextCommand) {
  const auto answers = gtp_answers(
      "1 lz-analyze 10\n2 kata-analyze b interval 10 ownership true\ntime_settings 5 0 0\n3 "
      "lz-genmove_analyze w 10\n");
  ASSERT_EQ(answers.size(), 4);
  EXPECT_THAT(answers[0], testing::ContainsRegex("^=1\ninfo move [A-J][1-9] visits [0-9]+ winrate "
                                                 "[0-9]+ prior [0-9]+ lcb [0-9]+ order 0 pv "));
  EXPECT_THAT(answers[1], HasSubstr("scoreLead"));
  EXPECT_EQ(split(std::string_view(answers[1]).substr(answers[1].rfind("ownership"))).size(), 82);
  EXPECT_THAT(answers[3], testing::ContainsRegex("\nplay [A-J][1-9]$"));
}

TEST(Gtp, PlaysOthelloToo) {
  EXPECT_THAT(gtp_answers("play black f5\ngenmove white\n", "othello").at(1),
              testing::AnyOf("= d6", "= f6", "= f4"));
}

// The words that follow `key` in the last line of analysis.
std::vector<std::string> reported(const std::string& answer, std::string_view key) {
  const std::vector<std::string_view> words =
      split(std::string_view(answer).substr(answer.rfind("\ninfo")));
  std::vector<std::string> values;
  for (std::size_t i = 1; i < words.size(); ++i) {
    if (words[i - 1] == key) values.emplace_back(words[i]);
  }
  return values;
}

TEST(Gtp, AnalysisKeepsToTheMovesThatAreAllowed) {
  const auto answers = gtp_answers(
      "lz-genmove_analyze b 100 allow b A1,B2 1 avoid w A1 1\nundo\n"
      "kata-genmove_analyze b avoid b A1:J8 1 avoid b pass 1\nundo\n"
      "kata-genmove_analyze b maxmoves 2 interval 100 rootInfo true\n");
  EXPECT_THAT(reported(answers.at(0), "move"), testing::UnorderedElementsAre("A1", "B2"));
  EXPECT_THAT(reported(answers.at(0), "play"), ElementsAre(testing::AnyOf("A1", "B2")));
  EXPECT_THAT(reported(answers.at(2), "move"), testing::Each(testing::EndsWith("9")));
  EXPECT_EQ(reported(answers.at(4), "move").size(), 2);
}

TEST(Gtp, ANumberOfMovesIsNoInterval) {
  const std::string out = run_ludus({"gtp", "--game", "go9", "--player", "uct,movetime=600"},
                                    "kata-genmove_analyze b maxmoves 1 interval 100000\n")
                              .out;
  // The first report and the last.
  EXPECT_LE(
      std::ranges::count_if(split(out, "\n"), [](auto line) { return line.starts_with("info"); }),
      2);
}

TEST(Gtp, EachMoveHasItsOwnLead) {
  std::string commands = "boardsize 7\n";
  for (const char* point : {"B5", "C5", "D5", "E5", "A4", "F4", "B3", "C3", "D3"})
    commands += fmt::format("play b {}\n", point);
  for (const char* point : {"B4", "C4", "D4", "E4", "F2", "E1"})
    commands += fmt::format("play w {}\n", point);
  const std::string answer =
      gtp_answers(commands + "kata-genmove_analyze b allow b E3,G7 1 minmoves 2\n").back();
  std::map<std::string, double> leads;
  for (const int i : {0, 1})
    leads[reported(answer, "move").at(i)] = std::stod(reported(answer, "scoreLead").at(i));
  EXPECT_GT(leads["E3"], leads["G7"] + 3);
}

TEST(Gtp, ServersCommandsAreKnown) {
  const auto is_move = testing::ContainsRegex("^= [A-J][1-9]$");
  EXPECT_THAT(
      gtp_answers("kgs-rules japanese\nkgs-time_settings byoyomi 0 1 3\ntime_left w -3 "
                  "0\nreg_genmove b\nundo\n"
                  "kgs-genmove_cleanup b\nkgs-game_over\nkgs-time_settings hourglass 3\n"),
      ElementsAre("= ", "= ", "= ", is_move, "? cannot undo", is_move, "= ", "? syntax error"));
}

TEST(Gtp, AnyKomiIsTakenAndCountedExactly) {
  const Scratch folder;
  const Path file = folder.write(
      "game.sgf", "(;SZ[7]KM[3.1]AB[da:dg][aa:ag][bb:cb][bd:cd]AW[ea:eg][fb:gb][fd:gd])");
  EXPECT_THAT(gtp_answers("loadsgf " + file.string() +
                          "\nfinal_score\nkomi 6.75\nfinal_score\nkomi 500\nfinal_score\n"),
              ElementsAre("= ", "= B+3.9", "= ", "= B+0.25", "= ", "= W+493"));
}

// Rows from the top, where X is Black and O is White.
std::string game_with(const std::vector<std::string_view>& rows) {
  std::string commands = fmt::format("boardsize {}\n", rows.size());
  const go::Board board = board_of(rows);
  for (const go::Point p : board.points()) {
    if (!go::is_stone(board.at(p))) continue;
    commands += fmt::format("play {} {}\n", board.at(p) == go::Stone::kBlack ? 'b' : 'w',
                            go::name_of(p, board.size()));
  }
  return commands;
}

std::string finished_game(const std::vector<std::string_view>& rows) {
  return game_with(rows) + "play b pass\nplay w pass\n";
}

// This network's own judgement is that Black's lower group is dead.
TEST(Gtp, PlayoutsKeepANetworkFromKillingASeki) {
  const std::string game =
      finished_game({"....X....", ".X..X..X.", "XXXXXXXXX", "OOOOOOOOO", "O.O.O.O.O", "OOOOOOOOO",
                     "O.OOOOOOO", "OOOXXXXXX", "O.OX.OOO."});
  EXPECT_EQ(gtp_answers(game + "final_status_list dead\n", "go9", "net:go9-anchor7").back(), "= ");
}

// White's three stones would make a killing shape with a fourth, but they are in no eye.
TEST(Gtp, AFewStonesOnTheEdgeLiveInSeki) {
  const std::string game =
      finished_game({".XO......", ".XO......", ".XO......", ".XO......", ".XO......", "XXOOOOO..",
                     "XOXXXXO..", "XO.XXXO..", "XO.XXXO.."});
  EXPECT_EQ(gtp_answers(game + "final_status_list dead\n", "go9", "net:go9").back(), "= ");
}

// Playouts sometimes kill a wall in the open part of this board, and the seki with it.
TEST(Gtp, TheShippedModelListsASekiWithOneEyeEach) {
  const std::string game =
      finished_game({"..XO.O.X.", "..XOOOXXX", "..XXXXOOO", ".....XO..", ".....XO..", ".....XO..",
                     ".....XO..", ".....XO..", ".....XO.."});
  EXPECT_THAT(gtp_answers(game + "final_status_list seki\n", "go9", "net:go9").back(),
              "= D9 F9 H9 D8 E8 F8 G8 H8 J8");
}

// Once G1 is filled, Black must connect at E1, which costs a point under territory scoring.
TEST(Gtp, TheCountForeseesADefenceThatTheLastNeutralPointForces) {
  const std::string game =
      game_with({"....XO...", ".X..XO.O.", "....XO...", ".X..XO.O.", "....XO...", ".X..XO.O.",
                 "....XO...", ".X.XXOOO.", ".....X.O."});
  EXPECT_EQ(
      gtp_answers("kata-set-rules japanese\nkomi 6.5\n" + game + "final_score\n", "go9", "net:go9")
          .back(),
      "= B+4.5");
}

TEST(Gtp, PlayoutsKillADeadShapeAndLeaveASekiAlone) {
  const auto stones = [](const char* status, const std::vector<std::string_view>& rows) {
    return gtp_answers(finished_game(rows) + "final_status_list " + status + '\n').back();
  };
  EXPECT_EQ(
      stones("dead", {"..OX.X.", "..OXXXX", "OOOX.X.", "XXXXXXX", "OOOOOOO", ".O.O.O.", "OOOOOOO"}),
      "= C7 C6 A5 B5 C5");
  EXPECT_EQ(
      stones("seki", {".X.O.OX", "XXXOOOX", "OOOXXXX", ".O.OX.X", "OOOOXXX", "OOOOX.X", "OOOOXXX"}),
      "= B7 D7 F7 A6 B6 C6 D6 E6 F6");
  // Black must not take the three stones while it still has outside liberties.
  EXPECT_EQ(
      stones("dead", {".OOO.X.", "XXXXXX.", "OOOOOO.", ".O.O.OO", "OOOOOOO", "XXXXXXX", ".X.X.X."}),
      "= ");
}

TEST(Gtp, RulesAreSetInEveryWayAndDecideTheCount) {
  const std::string game =
      "boardsize 5\nkomi 0.5\nset_free_handicap C1 C2\nplay w D1\nplay b C3\nplay w D2\nplay b "
      "C4\nplay w D3\nplay b C5\nplay w D4\nplay b B3\nplay w D5\nplay b pass\nplay w "
      "pass\nfinal_score\n";
  EXPECT_EQ(gtp_answers(game).back(), "= B+2.5");
  EXPECT_EQ(gtp_answers("kata-set-rules aga\n" + game).back(), "= B+3.5");
  EXPECT_EQ(gtp_answers("kgs-rules new_zealand\n" + game).back(), "= B+4.5");
  EXPECT_EQ(gtp_answers("kata-set-rules {\"scoring\": \"TERRITORY\"}\n" + game).back(), "= B+3.5");
  EXPECT_THAT(
      gtp_answers("kata-set-rules korean\nkata-set-rule ko POSITIONAL\nkata-get-rules\n"
                  "kata-set-rules gomoku\n"),
      ElementsAre("= ", "= ", testing::AllOf(HasSubstr("POSITIONAL"), HasSubstr("TERRITORY")),
                  testing::StartsWith("? unknown rules")));
}

TEST(Gtp, BlacksFirstMovesInARowAreAHandicap) {
  const std::string walls =
      "play w D1\nplay b C3\nplay w D2\nplay b C4\nplay w D3\nplay b C5\nplay w D4\n"
      "play b B3\nplay w D5\nplay b pass\nplay w pass\nfinal_score\n";
  for (const char* between : {"", "play w pass\n"}) {
    EXPECT_EQ(gtp_answers(
                  fmt::format("boardsize 5\nkomi 0.5\nplay b C1\n{}play b C2\n{}", between, walls))
                  .back(),
              "= B+2.5");
  }
}

TEST(Gtp, ABoardThatIsNotSquareIsRefused) {
  EXPECT_THAT(gtp_answers("boardsize 9 13\nrectangular_boardsize 13 9\n"),
              testing::Each(testing::StartsWith("? unacceptable size")));
}

TEST(Gtp, ABanHoldsAsDeepAsItSays) {
  const std::string answer = gtp_answers("kata-genmove_analyze b allow b E5 1 allow w A1,A2 2\n",
                                         "go9", "net:go9,visits=20")
                                 .back();
  EXPECT_THAT(answer, testing::ContainsRegex("pv E5 A[12] [A-J][1-9]"));
}

TEST(Gtp, FollowsItsGuiThroughASuicideThatItsOwnRulesForbid) {
  EXPECT_THAT(gtp_answers("play w B1\nplay w B2\nplay w A3\nplay b A1\nplay b A2\nplay w A1\n"),
              testing::Each("= "));
}

TEST(Gtp, TakesKataGosFlagsAndWarnsOfKeysThatItIgnores) {
  const Scratch folder;
  const Path model = folder.write("model", tiny_model(game("go9"))->serialize());
  const Path config = folder.write("gtp.cfg",
                                   "# Comment\r\nmaxVisits = 500 # Here too\r\nrules = japanese\r\n"
                                   "nnCacheSizePowerOfTwo = 20\r\n");
  const Finished engine = run_ludus({"gtp", "--game", "go9", "-model", model, "-config", config,
                                     "-override-config", "maxVisits=2"},
                                    "kata-get-rules\nkata-genmove_analyze b\n");
  EXPECT_THAT(engine.out, HasSubstr("TERRITORY"));
  EXPECT_THAT(reported(engine.out, "visits"), ElementsAre("1"));
  EXPECT_THAT(engine.err, HasSubstr("no effect: nnCacheSizePowerOfTwo"));
  EXPECT_EQ(run_ludus({"gtp", "-override-config", "maxVisits=many"}).status, 2);
}

TEST(Gtp, AFreeHandicapMayBeLarge) {
  for (const int stones : {5, 12, 40}) {
    const std::string answer =
        gtp_answers(fmt::format("boardsize 8\nplace_free_handicap {}\n", stones)).at(1);
    const std::vector<std::string_view> points = split(answer, "= ");
    EXPECT_EQ(std::set(points.begin(), points.end()).size(), stones);
  }
}

TEST(Gtp, LoadsWhatABoardCanShowThoughNoLearnerCould) {
  const Scratch folder;
  const auto stones_after = [&](std::string_view text, const std::string& more) {
    const auto answers =
        gtp_answers("loadsgf " + folder.write("game", text).string() + more + "\nshowboard\n");
    return fmt::format("{}{} black, {} white", answers.at(0).substr(0, 2),
                       std::ranges::count(answers.back(), 'X'),
                       std::ranges::count(answers.back(), 'O'));
  };
  EXPECT_EQ(stones_after("(;SZ[7];B[dd];W[bb];B[ff];B[fb];W[bf])", ""), "= 3 black, 2 white");
  EXPECT_EQ(stones_after("(;SZ[7];B[dd];W[bb];B[ff];B[fb];W[bf])", "\nundo\nundo"),
            "= 2 black, 1 white");
  EXPECT_EQ(stones_after("(;SZ[7];B[dd];W[bb];AE[bb]AB[aa][gg];W[bf])", " 2"),
            "= 1 black, 0 white");
  EXPECT_EQ(stones_after("(;SZ[7];B[dd];W[bb];AE[bb]AB[aa][gg];W[bf])", ""), "= 3 black, 1 white");
  EXPECT_EQ(stones_after("(;SZ[7]AB[cc]AW[ee]PL[W])", "\nlz-genmove_analyze"),
            "= 1 black, 2 white");
  EXPECT_EQ(stones_after("[White \"a\"]\n\n1. d4 d5 *", "\nplay b E5"), "? 1 black, 0 white");
}

// Each move takes all that the search may take, and no time_left ever comes.
TEST(ClientClock, NeverOverrunsAPeriod) {
  for (const int stones : {1, 5, 30}) {
    cli::gtp::ClientClock clock({.control = {Seconds(0), Seconds(10), stones}});
    for (int period = 0; period < 3; ++period) {
      Seconds used(0);
      for (int stone = 0; stone < stones; ++stone) {
        const Seconds move = TimeBudget({.clock = clock.for_search()}).allowance(1);
        clock.spend(move);
        used += move;
      }
      EXPECT_THAT(used.count(), testing::AllOf(testing::Gt(7), testing::Lt(10))) << stones;
    }
  }
}

TEST(ClientClock, AFischerClockGainsItsIncrementUpToItsCap) {
  cli::gtp::ClientClock clock(
      {.control = {.main = Seconds(60), .increment = Seconds(5), .most_left = Seconds(62)},
       .most_per_move = Seconds(3)});
  clock.spend(Seconds(1));
  EXPECT_EQ(clock.for_search()->left, Seconds(62));
  EXPECT_EQ(clock.limits(Seconds(1)).clock->left, Seconds(61));
  EXPECT_LT(clock.limits(Seconds(1)).time, Seconds(2));
}

TEST(ClientClock, MainTimeRunsIntoOvertimeAndNegativeTimeIsNone) {
  cli::gtp::ClientClock clock({.control = {Seconds(2), Seconds(10), 5}});
  clock.spend(Seconds(3));
  EXPECT_EQ(clock.for_search()->left, Seconds(9));
  EXPECT_EQ(clock.for_search()->moves_to_go, 4);
  cli::gtp::ClientClock absolute({.control = {Seconds(600)}});
  absolute.set_left(Seconds(-2), 0);
  EXPECT_EQ(absolute.for_search()->left, Seconds(0));
  EXPECT_FALSE(cli::gtp::ClientClock({.control = {Seconds(0), Seconds(1), 0}}).for_search());
}

}  // namespace
}  // namespace ludus::test
