#include "core/arena/tournament.h"

#include <random>

#include "core/arena/gain.h"
#include "core/players/player_spec.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

Tournament::Plan plan_of(const std::vector<std::string>& players, int games,
                         bool gauntlet = false) {
  Tournament::Plan plan{&game("connect4"), {}, games, {}, gauntlet};
  for (const std::string& player : players)
    plan.entrants.push_back({player, parse_player(player, *plan.game)});
  RandomOpenings book(*plan.game, 1);
  for (int i = 0; i < games; i += 2) plan.openings.push_back(book.next());
  return plan;
}

TEST(Tournament, GoesOnFromItsLogWithTheSidesStillAlternating) {
  const Scratch folder;
  const std::vector<std::string> players = {"random", "alphabeta,depth=4",
                                            "alphabeta,depth=1,random=50"};
  Tournament(plan_of(players, 5), folder / "log").play([] { return false; });
  Tournament interrupted(plan_of(players, 20), folder / "log");
  EXPECT_EQ(interrupted.games_played(), 15);
  interrupted.play([&] { return interrupted.games_played() > 25; });
  ASSERT_LT(interrupted.games_played(), 60);

  Tournament whole(plan_of(players, 20), folder / "log");
  whole.play([] { return false; });
  std::map<std::string, int> first_moves;
  whole.for_each_game([&](const Record& record) { ++first_moves[record.first().name()]; });
  EXPECT_THAT(first_moves,
              testing::AllOf(testing::SizeIs(3), testing::Each(testing::Pair(testing::_, 20))));
  const std::vector<Elo> ratings = whole.ratings();
  EXPECT_GT(ratings[1].difference, ratings[2].difference);
  EXPECT_GT(ratings[2].difference, ratings[0].difference);
  EXPECT_NEAR(ratings[0].difference + ratings[1].difference + ratings[2].difference, 0, 1e-6);
}

TEST(Tournament, InAGauntletOnlyTheFirstMeetsTheOthers) {
  const Scratch folder;
  Tournament gauntlet(plan_of({"easy", "random", "random", "random"}, 2, true), folder / "log");
  gauntlet.play([] { return false; });
  EXPECT_THAT(
      gauntlet.results(),
      testing::AllOf(testing::SizeIs(3), testing::Each(testing::Field(&Pairing::first, 0))));
}

TEST(RatingList, ItsIntervalsCoverTheTrueRatings) {
  const std::array truth = {-150.0, -20.0, 50.0, 120.0};
  Rng rng(1);
  int covered = 0;
  for (int round = 0; round < 500; ++round) {
    std::vector<Pairing> pairings;
    for (int a = 0; a < 4; ++a) {
      for (int b = a + 1; b < 4; ++b) {
        const int wins = std::binomial_distribution(
            40, 1 / (1 + std::exp((truth[b] - truth[a]) / kEloPerLogOdds)))(rng);
        pairings.push_back({a, b, wins, 0, 40 - wins});
      }
    }
    for (int player = 0; const Elo& elo : fit_rating_list(4, pairings))
      covered += std::abs(elo.difference - truth[player++]) < elo.error;
  }
  EXPECT_NEAR(covered / 2000.0, 0.95, 0.015);
  const Elo sweep = fit_rating_list(2, {{0, 1, 10, 0, 0}})[0];
  EXPECT_THAT(sweep.difference, testing::AllOf(testing::Gt(200), testing::Lt(400)));
}

TEST(Gain, ItsIntervalCoversTheLuckOfTheRuns) {
  Rng rng(1);
  std::normal_distribution luck(0.0, 60.0);
  for (const int seeds : {2, 3, 8}) {
    int covered = 0;
    for (int round = 0; round < 4000; ++round) {
      std::vector<Elo> baseline;
      std::vector<Elo> variant;
      for (int seed = 0; seed < seeds; ++seed) {
        baseline.push_back({luck(rng), 10});
        variant.push_back({40 + luck(rng), 10});
      }
      const Elo gain = gain_between(baseline, variant);
      covered += std::abs(gain.difference - 40) < gain.error;
    }
    EXPECT_NEAR(covered / 4000.0, 0.95, 0.012) << seeds;
  }
  const std::array<Elo, 2> alike = {{{5, 30}, {5, 30}}};
  EXPECT_NEAR(gain_between(alike, alike).error, 30, 1e-6);
}

}  // namespace
}  // namespace ludus::test
