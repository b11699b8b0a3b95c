#include "core/records/reader.h"
#include "games/catalog.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

std::string written(const Record& record) {
  return writer_for(game("chess"), shipped_games()).write(record, game("chess"));
}

TEST(Pgn, TheMainLineIsFoundInEveryDialect) {
  for (
      const char* text : {
          "[Event \"x\"]\n\n1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5 4. O-O 1-0",
          R"([Event "x"][Result "1-0"] 1.e4 e5 2.Nf3 Nc6 3.Bc4 Bc5 4.0-0)",
          ("[Event \"x\"]\r\n\r\n[Site \"y\"]\r\n% note\r\n{first} 1. e4! $1 {[%clk 0:01]} 1... e5 "
           "(1... c5 (1... -- 0-1) {)}) 2.\r\nNf3 +- Nc6 ; why (\r\n3. Bc4 N Bc5?! 4. O-O 1-0 {end "
           "1. d4} \xff"),
          "; no tags\n1. e2e4 e7e5 2. g1f3 b8c6 3. Bf1-c4 f8c5 4. e1g1 1-0",
          "[Event \"x\"]\r1. e4\u00a0e5\u00a02. ♘f3 2… ♞c6 3. ♗c4 Bc5 ± 4. O–O 1–0",
      }) {
    const auto games = games_in(text);
    ASSERT_EQ(games.size(), 1) << text;
    EXPECT_EQ(moves_of(games[0].record), "e2e4 e7e5 g1f3 b8c6 f1c4 f8c5 e1g1") << text;
    EXPECT_EQ(games[0].record.result(), v1::RESULT_FIRST_WINS) << text;
  }
}

TEST(Pgn, TagsAreReadHoweverTheyAreEscaped) {
  const Record record = games_in(
                            "[Event \"Cup \\\"]\n[White \"J \"Ace\" M\xfcller\"]\n[Black \"Zoë "
                            "\\\"Z\\\"\"]\n[WhiteElo \"2345?\"]\n[BlackElo \"-\"]\n1. e4 *")
                            .at(0)
                            .record;
  EXPECT_EQ(record.event(), "Cup \\");
  EXPECT_EQ(record.first().name(), "J \"Ace\" Müller");
  EXPECT_EQ(record.second().name(), "Zoë \"Z\"");
  EXPECT_EQ(record.first().rating(), 2345);
  EXPECT_EQ(record.second().rating(), 0);
}

TEST(Pgn, OnlyTheBoardMaySupplyAMissingResult) {
  EXPECT_EQ(games_in("1. f3 e5 2. g4 Qh4# *").at(0).record.result(), v1::RESULT_SECOND_WINS);
  EXPECT_EQ(games_in("1. f3 e5 2. g4 *").at(0).record.result(), v1::RESULT_UNSPECIFIED);
}

TEST(Pgn, ABadGameIsSkippedAndTheNextIsRead) {
  std::string endless;
  for (int i = 0; i <= kLongestGame / 4; ++i) endless += "Nf3 Nf6 Ng1 Ng8 ";
  const std::vector<std::pair<std::string, std::string_view>> cases = {
      {"1. e4 e5 2. Ke3 Nc6 1-0", reason::kIllegalMove},
      {"1. e4 -- 2. d4 *", "null move"},
      {"[Variant \"Atomic\"] 1. e4 *", reason::kOtherVariant},
      {"[Variant \"Chess960\"] 1. e4 *", reason::kBadPosition},
      {"[FEN \"8/8 w\"] 1. e4 *", reason::kBadPosition},
      {"[Result \"0-1\"] 1. e4 1-0", reason::kConflict},
      {"1. f3 e5 2. g4 Qh4# 1-0", reason::kConflict},
      {"", reason::kNoMoves},
      {"1. e4 {never closed", reason::kCutShort},
      {"1. e4 (1. d4", reason::kCutShort},
      {"1. e4 ) e5 *", reason::kMalformed},
      {"[White \"cut", reason::kMalformed},
      {endless, reason::kOverLimit},
      {"1. e4 " + std::string(20'000, '('), reason::kOverLimit},
      {"1. e4 {" + std::string(kLargestField + 1, 'x') + "} *", reason::kOverLimit},
  };
  for (const auto& [text, why] : cases) {
    const auto games = games_in("[Event \"bad\"] " + text + "\n[Event \"good\"]\n1. d4 0-1");
    ASSERT_EQ(games.size(), 2) << text.substr(0, 30);
    EXPECT_EQ(games[0].skip.value().reason, why) << text.substr(0, 30);
    EXPECT_EQ(games[1].place, "file:2");
    EXPECT_EQ(games[1].record.event(), "good");
    EXPECT_EQ(moves_of(games[1].record), "d2d4");
  }
}

TEST(Pgn, NamesCommentsAndStartsSurviveWritingAndReading) {
  Record record = games_in(
                      "[FEN \"1r2k3/8/8/8/8/8/8/6KR b Hb - 3 20\"][WhiteElo \"2000\"] {a} 20... "
                      "O-O-O {b} {c} 21. O-O {d} 1/2-1/2")
                      .at(0)
                      .record;
  record.mutable_first()->set_name("a\"]b\\ 李\\");
  record.mutable_comments(1)->set_text("brace } and\n[Event \"x\"]");
  record.mutable_comments(2)->set_text("} too");
  record.mutable_comments(3)->set_text("two\n% lines; (1-0)");
  EXPECT_EQ(moves_of(record), "e8b8 g1h1");
  EXPECT_EQ(games_in(written(record)).at(0).record.DebugString(), record.DebugString())
      << written(record);
}

TEST(Pgn, ALoneCarriageReturnInACommentEndsALine) {
  const Record record = games_in("1. e4 {one\r[two]\rd5} e5 *").at(0).record;
  EXPECT_EQ(record.comments(0).text(), "one\n[two]\nd5");
  EXPECT_EQ(moves_of(games_in(written(record)).at(0).record), "e2e4 e7e5");
}

TEST(Pgn, PgnExtractAcceptsWhatIsWritten) {
  std::string file;
  for (int seed = 0; seed < 30; ++seed) file += written(random_game(game("chess"), seed));
  const auto games = games_in(run_program({"pgn-extract", "-s", "-Wuci"}, file).out);
  ASSERT_EQ(games.size(), 30);
  for (int seed = 0; seed < 30; ++seed)
    EXPECT_EQ(moves_of(games[seed].record), moves_of(random_game(game("chess"), seed)));
}

TEST(Csv, ColumnsAreFoundHoweverTheTableIsSaved) {
  for (const char* text : {
           "white_rating,black_rating,winner,moves\n2100,1900,black,e4 e5\n",
           "My games\r\n;;;\r\nMoves;White Elo;BLACKELO;Result\r\n\"1. e4 {a; \"\"b\"\"} "
           "e5\";2.100;1900,0;0-1\r\n;;;\r\n",
           "pgn\twhite_rating\tblack_rating\twhite_result\tblack_result\n1. e4 1... "
           "e5\t2\u202f100\t1900\tresigned\twin",
           "id|PGN\n1|\"[WhiteElo \"\"2100\"\"]\n[BlackElo \"\"1900\"\"]\n\n1. e4 e5 0-1\"\n",
       }) {
    const auto games = games_in(text);
    ASSERT_EQ(games.size(), 1) << text;
    EXPECT_EQ(moves_of(games[0].record), "e2e4 e7e5") << text;
    EXPECT_EQ(games[0].record.first().rating(), 2100) << text;
    EXPECT_EQ(games[0].record.second().rating(), 1900) << text;
    EXPECT_EQ(games[0].record.result(), v1::RESULT_SECOND_WINS) << text;
  }
}

TEST(Csv, ABadRowCostsOnlyItself) {
  const auto games =
      games_in("rules,moves,note\nchess,\"e4 e5,x\nbughouse,e4,x\nchess,e4\nchess,d4,x\n");
  ASSERT_EQ(games.size(), 4);
  EXPECT_EQ(games[0].skip.value().reason, reason::kMalformed);
  EXPECT_EQ(games[1].skip.value().reason, reason::kOtherVariant);
  EXPECT_EQ(games[2].skip.value().reason, reason::kMalformed);
  EXPECT_EQ(games[3].place, "file:5");
  EXPECT_EQ(moves_of(games[3].record), "d2d4");
}

}  // namespace
}  // namespace ludus::test
