#include "core/players/player_spec.h"
#include "core/records/reader.h"
#include "core/search/uct/fitting.h"
#include "games/catalog.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

using testing::ElementsAre;

// Black has a5 to e5, and two stones to place.
constexpr const char* kFiveInARow = "a5 a1 c1 b5 c5 e1 g1 d5 e5 i1 i3";

TEST(Connect6, EachTurnAfterTheFirstHasTwoStones) {
  const auto state = position("connect6", "");
  std::string sides;
  for (int cell = 0; cell < 7; ++cell) {
    sides += state->to_move() == Side::kFirst ? 'B' : 'W';
    state->play(static_cast<Move>(cell));
  }
  EXPECT_EQ(sides, "BWWBBWW");
  EXPECT_EQ(game("connect6-19").perft(*position("connect6-19", ""), 2), 361 * 360);
}

TEST(Connect6, SixOrMoreInARowWinAtOnce) {
  EXPECT_FALSE(position("connect6", kFiveInARow)->outcome());
  const auto six = position("connect6", kFiveInARow, "f5");
  EXPECT_EQ(six->outcome()->winner, Side::kFirst);
  EXPECT_THAT(six->highlights(), ElementsAre(36, 37, 38, 39, 40, 41));
  EXPECT_THAT(complaint([&] { six->parse_move("g5"); }), HasSubstr("over"));
  EXPECT_EQ(position("connect6", kFiveInARow, "g5 f5")->highlights().size(), 7);
  const auto diagonal = position("connect6", "a9 a1 b2 c9 e9 c3 d4 g9 i8 e5 f6");
  EXPECT_EQ(diagonal->outcome()->winner, Side::kSecond);
}

TEST(Connect6, ARowDoesNotGoRoundTheEdge) {
  EXPECT_FALSE(position("connect6", "g5 a1 c1 h5 i5 e1 g1 a4 b4 i1 i3 c4")->outcome());
  EXPECT_THAT(complaint([] { position("connect6", "j1"); }), HasSubstr("a1 to i9"));
}

TEST(Connect6, ItsTranscriptsNameTheBoard) {
  const std::vector<FoundGame> found = games_in("connect6-13: e5 d4 *\nconnect6: e5 | d4 e5\n");
  ASSERT_EQ(found.size(), 2);
  EXPECT_EQ(found[0].record.game(), "connect6-13");
  EXPECT_EQ(
      writer_for(game("connect6-13"), shipped_games()).write(found[0].record, game("connect6-13")),
      "connect6-13: e5 d4 *\n");
  EXPECT_THAT(found[1].skip->detail, HasSubstr("taken"));
}

TEST(Connect6, PlayoutsFollowFittedPatterns) {
  const Game& rules = game("connect6");
  const auto state = position("connect6", kFiveInARow);
  patterns::Choices choices(rules.traits().grid);
  for (int i = 0; i < 50; ++i) choices.add(*state, state->parse_move("f5"));
  std::vector<patterns::Shape> shapes = patterns::fixed_shapes(choices.grid());
  fit(shapes, choices, 8);
  const Scratch scratch;
  const Path file = scratch.write("own.patterns", to_text(shapes, choices.grid()));

  const Analysis analysis =
      parse_player("uct:" + file.string() + ",visits=70", rules)(1)->decide_one(*state);
  const auto likeliest = std::ranges::max(analysis.candidates, {}, &Analysis::Candidate::prior);
  EXPECT_EQ(state->name_of(likeliest.move), "f5");
  EXPECT_GT(likeliest.prior, 0.9);
  EXPECT_THAT(complaint([&] { parse_player("uct:" + file.string(), game("connect6-13")); }),
              HasSubstr("13x13"));
  EXPECT_THAT(complaint([&] { parse_player("uct:annealed", rules); }), HasSubstr("ludus fit"));
}

}  // namespace
}  // namespace ludus::test
