#include "core/records/reader.h"
#include "games/catalog.h"
#include "games/go/sgf_values.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

Record usable(std::string_view text) {
  const FoundGame found = games_in(text).at(0);
  EXPECT_FALSE(found.skip) << text << ": " << found.skip->detail;
  return found.record;
}

TEST(Sgf, TheMainLineIsFoundInEveryDialect) {
  for (const char* text : {
           "(;SZ[9];B[ee](;W[cc];B[])(;W[dd]))",
           "From a friend (with thanks):\r\n( ;\r\nSiZe [9] Black[ee] ;White[cc]B[tt];)) and more",
           "(SZ[9];B[ee](RN[1]PT[White];W[aa];B[bb]);W[cc];B[])",
           R"((;SZ[9]C[a \] (;B[aa\]) \\];B[ee]C[me [2d]: hi];W[cc];B[]))",
       }) {
    EXPECT_EQ(moves_of(usable(text)), "E5 C7 pass") << text;
  }
}

TEST(Sgf, HandicapsComeInEverySpelling) {
  for (const char* text :
       {"(;HA[2]AB[dp][pd];W[dd])", "(;HA[2];AB[pd][dp];W[dd])", "(;HA[2];B[dp];B[pd];W[dd])",
        "(;HA[2];W[dd])", "(;HA[two]AB[dp][pd];W[dd])"}) {
    const Record record = usable(text);
    EXPECT_EQ(record.start(), "komi=0.5 black=Q16,D4 turn=white") << text;
    EXPECT_EQ(record.handicap(), 2) << text;
    EXPECT_EQ(moves_of(record), "D16") << text;
  }
  EXPECT_EQ(usable("(;SZ[5]AB[aa:bb]AE[ab]AW[ee];B[cc])").start(), "black=A5,B5,B4 white=E1");
}

TEST(Sgf, KomiIsReadAsItWasMeant) {
  const std::map<std::string, double> meanings = {
      {"6.50", 6.5},     {"-1.5", -1.5},    {"0", 0},       {"750", 7.5},
      {"375", 7.5},      {"3.25", 6.5},     {"5。5", 5.5},  {"6,5", 6.5},
      {"黒６目半", 6.5}, {"3又3/4子", 7.5}, {"6집반", 6.5}, {"50", 50}};
  for (const auto& [text, komi] : meanings) EXPECT_EQ(go::parse_komi(text), komi) << text;
  EXPECT_FALSE(go::parse_komi("none"));
}

TEST(Sgf, ResultsAreReadInFourLanguagesAndNeverGuessed) {
  for (const char* text : {"B+R", "b + 3.5", "Black wins by resignation", "White resigns",
                           "共100手 黑中盘胜", "白超时负", "黒1目半勝ち", "150수 흑불계승"}) {
    EXPECT_EQ(go::parse_result(text), v1::RESULT_FIRST_WINS) << text;
  }
  for (const char* text : {"W+", "Black lost on time", "黑超时，白胜", "백2.5집승"})
    EXPECT_EQ(go::parse_result(text), v1::RESULT_SECOND_WINS) << text;
  for (const char* text : {"0", "Jigo", "和棋"})
    EXPECT_EQ(go::parse_result(text), v1::RESULT_DRAW) << text;
  for (const char* text :
       {"", "?", "Void", "Both lost", "无胜负", "Black leads", "White did not win"})
    EXPECT_EQ(go::parse_result(text), v1::RESULT_UNSPECIFIED) << text;
}

TEST(Sgf, RanksAreClassed) {
  for (const char* rank : {"9p", "P7段", "九段", "Meijin"})
    EXPECT_EQ(go::parse_level(rank), v1::LEVEL_PROFESSIONAL) << rank;
  for (const char* rank : {"3d", "5 dan", "4段", "6단"})
    EXPECT_EQ(go::parse_level(rank), v1::LEVEL_DAN) << rank;
  for (const char* rank : {"12k*", "3级"}) EXPECT_EQ(go::parse_level(rank), v1::LEVEL_KYU) << rank;
}

TEST(Sgf, OtherEncodingsBecomeUtf8) {
  const auto name_in = [](const std::string& properties) {
    return usable("(;" + properties + ";B[aa])").first().name();
  };
  EXPECT_EQ(name_in("PB[M\xfcller]"), "Müller");
  EXPECT_EQ(name_in("CA[gb2312]PB[\xd5\xc5\xc8\xfd]BR[\xbe\xc5\xb6\xce]"), "张三");
  EXPECT_EQ(
      name_in(
          "CA[UTF-8]PB[\xb1\xe8]RE[\xc8\xe6\xba\xd2\xb0\xe8\xbd\xc2]"
          "C[\xb0\xa8\xbb\xe7\xc7\xd5\xb4\xcf\xb4\xd9 \xbe\xc8\xb3\xe7\xc7\xcf\xbc\xbc\xbf\xe4]"),
      "김");
  // The second byte of each of these is a backslash.
  EXPECT_EQ(name_in("PB[\x95\x5c\x94\x5c]CA[Shift_JIS]"), "表能");
  EXPECT_EQ(name_in("PB[张三\xe7\x9a]"), "张三");
}

TEST(Sgf, ABadGameIsSkippedAndTheNextIsRead) {
  const std::vector<std::pair<std::string, std::string_view>> cases = {
      {"(;B[aa];W[aa])", reason::kIllegalMove},
      {"(;B[aa];W[bb];W[cc])", reason::kIllegalMove},
      {"(;SZ[9];B[kk])", reason::kIllegalMove},
      {"(;GM[4];B[aa])", reason::kOtherVariant},
      {"(;SZ[9:13];B[aa])", reason::kOtherVariant},
      {"(;KM[6.3];B[aa])", reason::kBadPosition},
      {"(;SZ[9])", reason::kNoMoves},
      {"(;B[aa];W[bb]", reason::kCutShort},
      {"(;B[aa]C[cut in a comm", reason::kCutShort},
      {"(;B[aa] 12 W[bb])", reason::kMalformed},
      {"(;B[aa]C[" + std::string(kLargestField + 1, 'x') + "])", reason::kOverLimit},
      {"(;B[aa]" + std::string(20'000, '(') + std::string(20'001, ')'), reason::kOverLimit},
  };
  for (const auto& [text, why] : cases) {
    const auto games = games_in(text + "\n(;GM[1];B[dd])");
    ASSERT_EQ(games.size(), 2) << text.substr(0, 30);
    EXPECT_EQ(games[0].skip.value().reason, why) << text.substr(0, 30);
    EXPECT_EQ(games[1].place, "file:2");
    EXPECT_EQ(moves_of(games[1].record), "D16");
  }
}

TEST(Sgf, NamesAndCommentsSurviveWritingAndReading) {
  Record record = usable("(;SZ[9]KM[-3]HA[2]AB[cc][gg]RE[W+R];W[ee]C[x];B[dd])");
  record.mutable_first()->set_name("a]b\\ [李] (;B[aa])");
  record.mutable_comments(0)->set_text(" two\nlines \\\n(;GM[1]) ]\\");
  const Game& go9 = game("go9");
  EXPECT_EQ(usable(writer_for(go9, shipped_games()).write(record, go9)).DebugString(),
            record.DebugString());
}

}  // namespace
}  // namespace ludus::test
