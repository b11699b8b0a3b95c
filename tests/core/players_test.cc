#include "core/players/advised_evaluator.h"
#include "core/players/match.h"
#include "core/players/player_spec.h"
#include "tests/support/evaluators.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

TEST(Elo, ThreeQuartersOfThePointsAre191) {
  Tally tally;
  for (int i = 0; i < 5000; ++i) {
    tally.add_pair(1, 1);
    tally.add_pair(1, -1);
  }
  EXPECT_NEAR(tally.elo().difference, 190.8, 0.2);
  EXPECT_NEAR(tally.elo().error, 4.5, 0.1);
}

TEST(Match, SwapsSidesOnDistinctOpeningsAndCountsForTheFirstPlayer) {
  const Scratch folder;
  const Game& connect4 = game("connect4");
  const Path model = folder.write("a,b.safetensors", tiny_model(connect4)->serialize());
  RandomOpenings book(connect4, 1);
  std::vector<Line> openings(10);
  std::set<std::uint64_t> distinct;
  for (Line& opening : openings)
    distinct.insert(state_after(opening = book.next(), connect4)->hash());
  EXPECT_EQ(distinct.size(), 10);

  Match match(connect4, parse_player("net:" + model.string() + ",visits=200", connect4),
              make_random_player, {2, 1});
  const std::vector<Record> records = match.play(openings, 19);
  int wins = 0;
  for (int i = 0; i < 19; ++i) {
    check_record(connect4, records[i]);
    EXPECT_EQ(replay(connect4, records[i], 4)->hash(),
              state_after(openings[i / 2], connect4)->hash());
    wins += records[i].result() == win_for(i % 2 == 0 ? Side::kFirst : Side::kSecond);
  }
  EXPECT_EQ(match.tally().wins, wins);
  EXPECT_GE(wins, 17);
  EXPECT_TRUE(match.play(openings, 4, [] { return true; }).empty());
  EXPECT_EQ(match.tally().games(), 19);
}

TEST(AdvisedEvaluator, AveragesTheValuesAndRaisesTheAdvisedMove) {
  // White mates by giving up the queen.
  const auto state = position("chess", "r1b2k1r/ppp1bppp/8/1B1Q4/5q2/2P5/PPP2PPP/R3R1K1 w");
  AdvisedEvaluator advised(std::make_unique<FondOfTheLastMove>(),
                           parse_player("alphabeta,depth=6", game("chess"))(0));
  Query query;
  state->legal_moves(query.moves);
  if (!advised.submit(*state, query)) advised.flush();

  std::vector<float> expected(query.moves.size());
  expected.back() = FondOfTheLastMove::kLogit;
  expected[std::ranges::find(query.moves, state->parse_move("Qd8+")) - query.moves.begin()] =
      FondOfTheLastMove::kLogit - 0.5F;
  EXPECT_EQ(query.logits, expected);
  EXPECT_FLOAT_EQ(query.value, 0.5);
}

TEST(PlayerSpec, MistakesAreNamed) {
  const auto about = [](const char* spec) {
    return complaint([&] { parse_player(spec, game("connect4")); });
  };
  EXPECT_THAT(about("wizard"), HasSubstr("unknown player 'wizard'"));
  EXPECT_THAT(about("net"), HasSubstr("needs a model"));
  EXPECT_THAT(about("net:m,vists=3"), HasSubstr("no key 'vists'"));
  EXPECT_THAT(about("net:m,visits=-1"), HasSubstr("visits must be"));
  EXPECT_THAT(about("net:missing.safetensors"), HasSubstr("missing.safetensors"));
  EXPECT_THAT(complaint([] { parse_player("net:go9,leaf_depth=2", game("go9")); }),
              HasSubstr("leaf_depth: go9 has no alphabeta player"));
}

}  // namespace
}  // namespace ludus::test
