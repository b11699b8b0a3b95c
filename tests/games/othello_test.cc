#include <map>

#include "tests/support/support.h"

namespace ludus::test {
namespace {

const std::string kBlackMustPass = "OX" + std::string(62, '-') + " X";

std::string wthor_game(const Record& record, int black_discs) {
  std::string bytes = {1, 0, 2, 0, 3, 0, static_cast<char>(black_discs), 0};
  for (const std::uint32_t cell : record.moves()) {
    if (cell < 64) bytes += static_cast<char>(10 * (cell / 8 + 1) + cell % 8 + 1);
  }
  bytes.resize(68);
  return bytes;
}

std::string wthor_header(char games) {
  return {20, 24, 1, 1, games, 0, 0, 0, 0, 0, '\xe8', 7, 8, 0, 22, 0};
}

int black_discs_in(const Record& record) {
  return 32 + static_cast<int>(
                  *replay(game("othello"), record, record.moves_size())->outcome()->margin) /
                  2;
}

TEST(Othello, PerftCountsAPassAsAMove) {
  EXPECT_EQ(game("othello").perft(*position("othello", ""), 8), 390'216);
  EXPECT_EQ(game("othello").perft(*position("othello", ""), 9), 3'005'288);
}

TEST(Othello, APassIsForcedAndMayBeLeftUnwritten) {
  EXPECT_THAT(legal_moves(*position("othello", kBlackMustPass)), testing::ElementsAre("pass"));
  for (const char* moves : {"pass c1", "PAC1", "c1"})
    EXPECT_EQ(position("othello", kBlackMustPass, moves)->outcome()->margin, -64) << moves;
  EXPECT_THAT(complaint([] { position("othello", "", "pass"); }), HasSubstr("may not pass"));
}

TEST(Othello, ObfListsScoresAndTheBestAreCorrect) {
  const std::string line = position("othello", "")->notation() + "; F5:+2; E6:+2; D3:-4;";
  ASSERT_TRUE(game("othello").is_suite(line));
  const TestPosition test_position = game("othello").read_test_position(line).value();
  EXPECT_THAT(names_of(*test_position.state, test_position.correct_moves),
              testing::ElementsAre("f5", "e6"));
}

TEST(Othello, TheLookaheadPlanesSayWhatEachMoveLeadsTo) {
  const auto state = position("othello",
                              "------X-"
                              "--OX--XX"
                              "--O-----" +
                                  std::string(39, '-') + "X X");
  std::vector<float> inputs(64 * 16, -1);
  game("othello").encoding("lookahead").encode(*state, Symmetry::kIdentity, inputs);
  using Marks = std::map<std::string, float>;
  const auto marks = [&](int plane) {
    Marks found;
    for (int cell = 0; cell < 64; ++cell) {
      if (const float value = inputs[cell * 16 + plane]; value != 0)
        found[state->name_of(static_cast<Move>(cell))] = value;
    }
    return found;
  };
  EXPECT_EQ(marks(8), (Marks{{"h8", 1}}));
  EXPECT_EQ(marks(9), Marks());
  EXPECT_EQ(marks(10), (Marks{{"b2", 3 / 16.0F}, {"b4", 2 / 16.0F}}));
  EXPECT_EQ(marks(12), (Marks{{"b2", 1}}));
  EXPECT_EQ(marks(13), Marks());
  EXPECT_EQ(marks(14), (Marks{{"b2", 3 / 16.0F}, {"b4", 2 / 16.0F}}));
  EXPECT_EQ(marks(15), (Marks{{"h1", 1}}));
}

TEST(Wthor, GamesComeBackWithTheirPassesAndResults) {
  std::string file = wthor_header(40);
  for (int seed = 0; seed < 40; ++seed)
    file += wthor_game(random_game(game("othello"), seed),
                       black_discs_in(random_game(game("othello"), seed)));
  const auto games = games_in(file);
  ASSERT_EQ(games.size(), 40);
  int with_passes = 0;
  for (int seed = 0; seed < 40; ++seed) {
    const Record original = random_game(game("othello"), seed);
    EXPECT_EQ(moves_of(games[seed].record), moves_of(original));
    EXPECT_EQ(games[seed].record.result(), original.result());
    with_passes += games[seed].written_moves < original.moves_size();
  }
  EXPECT_GT(with_passes, 0);
}

TEST(Wthor, WrongScoresIllegalMovesAndACutEndAreSkipped) {
  const Record record = random_game(game("othello"), 1);
  std::string illegal = wthor_game(record, black_discs_in(record));
  illegal[9] = 11;
  const auto games = games_in(wthor_header(4) + wthor_game(record, black_discs_in(record) + 1) +
                              illegal + wthor_game(record, black_discs_in(record)) + "cut");
  ASSERT_EQ(games.size(), 4);
  EXPECT_EQ(games[0].skip.value().reason, reason::kConflict);
  EXPECT_EQ(games[1].skip.value().detail, "move 2");
  EXPECT_FALSE(games[2].skip);
  EXPECT_EQ(games[3].skip.value().reason, reason::kCutShort);
}

}  // namespace
}  // namespace ludus::test
