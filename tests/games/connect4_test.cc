#include "tests/support/support.h"

namespace ludus::test {
namespace {

TEST(Connect4, PerftMatchesThePublishedCounts) {
  EXPECT_EQ(game("connect4").perft(*position("connect4", ""), 7), 823'536);
  EXPECT_EQ(game("connect4").perft(*position("connect4", ""), 8), 5'673'234);
}

TEST(Connect4, FourInAnyDirectionWins) {
  for (const char* columns : {"1212121", "1122334", "12233434464", "76655454424"}) {
    EXPECT_EQ(position("connect4", columns)->outcome().value().winner, Side::kFirst) << columns;
  }
}

TEST(Connect4, ALineDoesNotRunOverTheTopOfAColumn) {
  EXPECT_FALSE(position("connect4", "2111171717")->outcome());
}

TEST(Connect4, ASuiteAcceptsEveryMoveThatKeepsTheOutcome) {
  const TestPosition test_position =
      game("connect4").read_test_position("easy\t444444\t-1\t5\t0\t-\t1\t0\t-3").value();
  EXPECT_EQ(test_position.set, "easy");
  EXPECT_THAT(names_of(*test_position.state, test_position.correct_moves),
              testing::ElementsAre("2", "5"));
}

}  // namespace
}  // namespace ludus::test
