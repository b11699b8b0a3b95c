// Files as servers and data sets write them, as `ludus inspect` reads them.
#include <fmt/core.h>

#include "core/util/text.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

using testing::ElementsAre;

// For each game, "GAME MOVES WINNER", or why it is skipped.
std::vector<std::string> inspected(std::string_view text) {
  const Finished run = run_ludus({"inspect", "--list", "--json", "-"}, text);
  std::vector<std::string> games;
  for (const std::string_view line : split(run.out, "\n")) {
    const auto game = nlohmann::json::parse(line);
    const auto word = [&](const char* key) { return replace_all(game[key].dump(), "\"", ""); };
    games.push_back(game["usable"]
                        ? fmt::format("{} {} {}", word("game"), word("moves"), word("winner"))
                        : game["skipped"]["reason"].get<std::string>());
  }
  return games;
}

std::string pgn(std::string_view result, std::string_view movetext, std::string_view tags = "") {
  return fmt::format("[White \"A\"]\n{}[Black \"B\"]\n[Result \"{}\"]\n\n{}\n\n", tags, result,
                     movetext);
}

TEST(RealPgn, AnEndingIsNoMove) {
  const std::string opening = "1. g3 g6 2. Bg2 Bg7 3. Nf3 Nf6 ";
  EXPECT_THAT(inspected(pgn("0-0", opening + "0-0") + pgn("0-0", opening + "4. 0-0 0-0") +
                        pgn("0-0", opening + "4. 0-0") + pgn("*", opening + "4. 0-0 0-0") +
                        pgn("0.5-0.5", opening + "0.5-0.5") + pgn("*", opening + "4. Rg11-0") +
                        pgn("*", opening + "4. d41/2-1/2")),
              ElementsAre("chess 6 null", "chess 7 null", "chess 7 null", "chess 8 null",
                          "chess 6 draw", "chess 7 white", "chess 7 draw"));
}

TEST(RealPgn, BracesNestOnlyWhereTheyBalance) {
  EXPECT_THAT(inspected(pgn("1-0", "1. c4 {a {b} c {d {e}} f} c5 1-0") +
                        pgn("1-0", "1. c4 {a { b} c5 {c} 2. g3 1-0")),
              ElementsAre("chess 2 white", "chess 3 white"));
}

TEST(RealPgn, ABadTagSplitsNoGame) {
  for (const char* tag :
       {"[Black Team \"x\"]\n", "[Round 3]\n", "[Ply-Count \"2\"]\n", "[]\n", "[Site 'here']\n"}) {
    EXPECT_THAT(inspected(pgn("0-1", "1. c4 c5 0-1", tag)), ElementsAre("chess 2 black")) << tag;
    EXPECT_EQ(games_in(pgn("0-1", "1. c4 c5 0-1", tag)).at(0).record.first().name(), "A");
  }
  EXPECT_THAT(inspected(pgn("0-1", "1. c4 c5 0-1", "Site \"x\"]\n")), ElementsAre("malformed"));
}

TEST(RealPgn, AGameWithoutMovesEndsAtTheNextOnesTags) {
  EXPECT_THAT(inspected(pgn("1-0", "") + "[Event \"e\"]\n" + pgn("0-1", "1. c4 c5 0-1")),
              ElementsAre("no moves", "chess 2 black"));
}

TEST(RealPgn, OnlyWildGamesWithTheRulesOfChessAreChess) {
  const std::string start = "[FEN \"k7/8/8/8/8/8/P7/K7 w - -\"]\n";
  EXPECT_THAT(inspected(pgn("*", "1. a4 *", "[Variant \"wild/3\"]\n" + start) +
                        pgn("*", "1. a4 *", "[Variant \"wild/0\"]\n" + start) +
                        pgn("*", "1. a4 *", "[Variant \"wild/fr\"]\n")),
              ElementsAre("chess 1 null", "another game or variant", "bad start position"));
}

TEST(RealTables, AFenColumnIsTheStartUnlessTheGameComesThroughIt) {
  const std::string table =
      "FEN,Moves\n6k1/4p3/8/8/8/8/3P4/6K1 w – – 0 9,d2d4 e7e6\n"
      "rnbqkbnr/pppp1ppp/4p3/8/3P4/8/PPP1PPPP/RNBQKBNR w KQkq - 0 2,d2d4 e7e6\n";
  const auto games = games_in(table);
  EXPECT_THAT(inspected(table), ElementsAre("chess 2 null", "chess 2 null"));
  EXPECT_EQ(games.at(0).record.start(), "6k1/4p3/8/8/8/8/3P4/6K1 w - - 0 9");
  EXPECT_EQ(games.at(1).record.start(), "");
  EXPECT_THAT(inspected("White,Result,AN\na,0-1,1. c4 c5 0-1\n"), ElementsAre("chess 2 black"));
}

TEST(RealOthello, IsReadFromPgnTablesGgfAndSgf) {
  const std::string board =
      "BO[8 -------- -------- -------- ---O*--- ---*O--- -------- -------- -------- *]";
  for (const std::string& text :
       {pgn("20-44", "1. F5 D6 2. C3 D3 20-44"), pgn("20-44", "1. f5 d6\n2. c3 d3"),
        std::string("id,winner,game_moves\n7,-1,f5d6c3d3\n"),
        std::string("winner;moves\nwhite;F5 D6 C3 D3\n"),
        "1 (;GM[Othello]RB[2100.5]RE[-24.000:r]TY[8]" + board +
            "B[f5//0.1]W[D6/-2.0/3]B[c3]W[d3];)",
        std::string("(;GM[2]SZ[8]RE[W+24]AB[de][ed]AW[dd][ee];B[fe];W[df];B[cc];W[dc])")}) {
    ASSERT_THAT(inspected(text), ElementsAre("othello 4 white")) << text;
    EXPECT_EQ(moves_of(games_in(text).at(0).record), "f5 d6 c3 d3");
  }
  EXPECT_EQ(games_in(pgn("20-44", "1. d3 c5")).at(0).record.first().name(), "B");
  EXPECT_THAT(
      inspected("(;GM[Othello]TY[10]B[g6])(;GM[Othello]TY[8a]B[f5])(;GM[Othello]B[f5]W[a1])"),
      ElementsAre("another game or variant", "another game or variant", "illegal move"));
  EXPECT_THAT(inspected(pgn("*", "1. d3 c5 2. Ke3 *")), ElementsAre("illegal move"));
}

TEST(RealSgf, OnlyGoIsReadAsGo) {
  EXPECT_THAT(
      inspected("(;GM[Connect6]RE[W+];B[jj];W[ii];W[ik];B[aa])(;GM[511]SZ[13];B[g7];W[f6h10])"
                "(;GM[Connect6];B[jj];W[ii];B[aa])(;GM[Hex]SZ[11];B[aa])(;GM[Go]SZ[９];B[aa])"),
      ElementsAre("connect6-19 4 white", "connect6-13 3 null", "illegal move",
                  "another game or variant", "go9 1 null"));
}

TEST(RealSgf, FoxWritesItsKomiInHundredths) {
  for (const auto& [written, komi] :
       {std::pair(50, 0.5), {150, 1.5}, {375, 7.5}, {650, 6.5}, {0, 0}})
    EXPECT_EQ(games_in(fmt::format("(;KM[{}]AP[foxwq];B[aa])", written)).at(0).komi, komi);
  EXPECT_EQ(games_in("(;KM[50];B[aa])").at(0).komi, 50);
}

TEST(RealSgf, AProblemSaysWhoIsToPlayAndAGoodMoveIsNoEvent) {
  EXPECT_THAT(games_in("(;SZ[9]AB[aa]AW[ee]PL[W])").at(0).record.start(), HasSubstr("turn=white"));
  EXPECT_EQ(games_in("(;SZ[9];B[aa]TE[1])").at(0).record.event(), "");
  EXPECT_EQ(games_in("(;SZ[9]TE[Spring cup];B[aa])").at(0).record.event(), "Spring cup");
}

const std::array<std::string, 3> kServerGames = {
    "\\HS\n\\[GAMEBLACKNAME=Kim Lee (2K)\\]\n\\[GAMEINFOMAIN=GRLT:7,GONGJE:5\\]\n\\HE\n\\GS\nINI 0 "
    "1 2 &4\n"
    "STO 0 2 2 2 3\nSKI 0 3\nSTO 0 4 2 16 14\n\\GE\n",
    "\n19\nPark 9DP\nKim Lee 2K*\n\n2\n0\n0.5\n20200102 [10:00]\n5\nWhite loses on "
    "time!\n3\nPMABWDEED\nPMACBAAAA\nPMADWRPPR\n",
    "[Header]\nSize=19\nHdcp=2,0.5\nWinner=B,T\nMoves=3\nPlayerB=Kim "
    "Lee,2K,,\n[Data]\nDD,B1,0,0\nPP,B1,0,0\nCP,W1,1,4\nYA,B1,2,1\nQE,W1,3,2\n"};

TEST(GoServers, TheirFormatsGiveTheSameGame) {
  for (const std::string& text : kServerGames) {
    ASSERT_THAT(inspected(replace_all(text + text, "\n", "\r\n")),
                ElementsAre("go19 3 black", "go19 3 black"))
        << text;
    const Record record = games_in(text).at(0).record;
    EXPECT_EQ(record.start(), "komi=0.5 black=Q16,D4 turn=white");
    EXPECT_EQ(moves_of(record), "C16 pass R5");
    EXPECT_EQ(record.first().name(), "Kim Lee");
    EXPECT_EQ(record.first().level(), v1::LEVEL_KYU);
  }
}

TEST(GoServers, AFileThatIsCutSaysSo) {
  for (const std::string& text : kServerGames)
    EXPECT_THAT(inspected(text.substr(0, text.rfind('\n', text.size() - 2) + 1)),
                ElementsAre("cut short"));
}

}  // namespace
}  // namespace ludus::test
