#include "core/arena/match.h"
#include "core/inference/calibration.h"
#include "core/players/adviser.h"
#include "core/players/player_spec.h"
#include "core/search/mcts/network_evaluator.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

TEST(Elo, ThreeQuartersOfThePointsAre191) {
  MatchScore tally;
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

TEST(Adviser, AveragesTheValuesAndRaisesTheAdvisedMoveOnceWhetherCachedOrNot) {
  const SharedModel model = load_for_play("chess", game("chess"), Precision::kFp32);
  // White mates by giving up the queen, which a policy does not expect.
  const auto state = position("chess", "r1b2k1r/ppp1bppp/8/1B1Q4/5q2/2P5/PPP2PPP/R3R1K1 w");
  const auto ask = [&](LeafEvaluator& evaluator) {
    Evaluation query;
    state->legal_moves(query.moves);
    if (!evaluator.submit(*state, query)) evaluator.collect();
    return query;
  };
  Evaluation expected = ask(*make_evaluator(model, {})->connect());
  const auto mate = std::ranges::find(expected.moves, state->parse_move("Qd8+"));
  float& logit = expected.logits[mate - expected.moves.begin()];
  const float floor = std::ranges::max(expected.logits) - 0.5F;
  ASSERT_LT(logit, floor);
  logit = floor;

  const auto advisers = [] {
    return adviser_of(parse_player("alphabeta,depth=6", game("chess"))(0));
  };
  const auto advised = make_evaluator(model, {.advisers = advisers})->connect();
  for (int round = 0; round < 2; ++round) {
    const Evaluation answer = ask(*advised);
    EXPECT_FLOAT_EQ(answer.value, (expected.value + 1) / 2);
    EXPECT_EQ(answer.logits, expected.logits);
  }
  EXPECT_EQ(advised->take_stats().cache_hits, 1);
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
