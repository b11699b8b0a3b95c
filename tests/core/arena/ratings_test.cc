#include "core/arena/ratings.h"

#include <cmath>

#include "cli/arguments/preset.h"
#include "core/arena/ladder.h"
#include "core/arena/model_rating.h"
#include "core/arena/solved_positions.h"
#include "core/players/player_spec.h"
#include "games/catalog.h"
#include "tests/support/support.h"

// Simulated matches between players whose strength is known.
namespace ludus::test {
namespace {

constexpr int kMatches = 4000;

struct Simulation {
  double elo;
  double draws;  // The share of games.
  double bias;   // The share of openings that one colour wins whoever has it.
  Rng rng{1};

  int play() {
    if (rng.unit() < draws) return 0;
    const double edge = 1 / (1 + std::pow(10, -elo / 400)) - 0.5;
    return rng.unit() < 0.5 + edge / (1 - draws) / (1 - bias) ? 1 : -1;
  }

  void add_pair(MatchScore& tally) {
    rng.unit() < bias ? tally.add_pair(1, -1) : tally.add_pair(play(), play());
  }

  double share_accepted() {
    double accepted = 0;
    for (int i = 0; i < kMatches; ++i) {
      MatchScore tally;
      while (!Sprt{0, 35}.verdict(tally)) add_pair(tally);
      accepted += *Sprt{0, 35}.verdict(tally);
    }
    return accepted / kMatches;
  }

  double share_covered(int pairs) {
    double covered = 0;
    for (int i = 0; i < kMatches; ++i) {
      MatchScore tally;
      while (tally.games() < 2 * pairs) add_pair(tally);
      covered += std::abs(tally.elo().difference - elo) <= tally.elo().error;
    }
    return covered / kMatches;
  }
};

TEST(Ratings, TheSprtErrsOneTimeInTwentyEitherWay) {
  for (const auto& [draws, bias] :
       {std::pair(0.0, 0.0), std::pair(0.5, 0.0), std::pair(0.2, 0.4)}) {
    const double false_promotions = Simulation{0, draws, bias}.share_accepted();
    const double false_rejections = 1 - Simulation{35, draws, bias}.share_accepted();
    std::cout << "draws " << draws << ", bias " << bias << ": " << false_promotions << " and "
              << false_rejections << '\n';
    EXPECT_NEAR(false_promotions, 0.05, 0.02);
    EXPECT_NEAR(false_rejections, 0.05, 0.02);
  }
}

TEST(Ratings, AMatchsIntervalHoldsTheTruthNineteenTimesInTwenty) {
  for (Simulation simulation :
       {Simulation{0, 0, 0}, Simulation{60, 0.3, 0.4}, Simulation{250, 0.1, 0}}) {
    const double covered = simulation.share_covered(50);
    std::cout << "Elo " << simulation.elo << ": " << covered << '\n';
    EXPECT_NEAR(covered, 0.95, 0.02);
  }
}

TEST(Ratings, SoDoesTheIntervalOfAJointFit) {
  const std::array truth = {0.0, 200.0, 350.0, 400.0};
  Simulation simulation{0, 0, 0};
  double covered = 0;
  for (int i = 0; i < kMatches; ++i) {
    std::vector<Pairing> pairings;
    for (const auto& [first, second] :
         {std::pair(1, 0), std::pair(2, 1), std::pair(2, 0), std::pair(3, 2), std::pair(1, 3)}) {
      simulation.elo = truth[first] - truth[second];
      MatchScore tally;
      while (tally.games() < 40) simulation.add_pair(tally);
      pairings.push_back({first, second, tally.wins, tally.draws, tally.losses});
    }
    const Elo last = fit_rating(3, pairings, {{0, 0}}).value();
    covered += std::abs(last.difference - truth[3]) <= last.error;
  }
  std::cout << "joint fit: " << covered / kMatches << '\n';
  EXPECT_NEAR(covered / kMatches, 0.95, 0.02);
}

TEST(Ratings, ASweepGivesOnlyABound) {
  EXPECT_THAT(to_text(fit_rating(1, {{1, 0, 10, 0, 0}}, {{0, 0}}).value()),
              testing::StartsWith("at least 1"));
  EXPECT_THAT(to_text(fit_rating(1, {{1, 0, 0, 0, 10}}, {{0, 500}}).value()),
              testing::StartsWith("at most 3"));
  const Elo between =
      fit_rating(1, {{1, 0, 10, 0, 0}, {1, 2, 5, 0, 5}}, {{0, 0}, {2, 900}}).value();
  EXPECT_EQ(between.bound, Elo::Bound::kNone);
  EXPECT_NEAR(between.difference, 900, 50);
}

TEST(Ladder, IsClimbedUpOrDownFromWhereTheBestStood) {
  const Game& connect4 = game("connect4");
  const GateSettings settings{
      .anchors = {"random", "alphabeta,depth=1 @700", "alphabeta,depth=10 @1200", "full"}};
  const Ladder ladder(connect4, settings);
  v1::Verdict first;
  first.mutable_candidate()->set_id("first");
  ladder.climb(parse_player("alphabeta,depth=3", connect4), {}, first, {});
  ASSERT_EQ(first.anchors_size(), 3);
  ladder.rate({}, first);
  EXPECT_THAT(first.rating().elo(), testing::AllOf(testing::Gt(700), testing::Lt(1200)));
  EXPECT_EQ(first.rating().zero(), "random");
  EXPECT_THAT(describe_scale(first.rating()), HasSubstr("random"));

  v1::Verdict second;
  ladder.climb(make_random_player, first, second, {});
  ASSERT_EQ(second.anchors_size(), 2);
  EXPECT_EQ(second.anchors(0).player(), "alphabeta,depth=1");
  EXPECT_EQ(second.anchors(1).player(), "random");
}

TEST(Ladder, AnAnchorThatCrashesRatesNothing) {
  const GateSettings settings{.anchors = {"gtp:false @2000"}};
  const Ladder ladder(game("go5"), settings);
  v1::Verdict verdict;
  EXPECT_THAT(ladder.climb(make_random_player, {}, verdict, {}), testing::ElementsAre("gtp:false"));
  ladder.rate({}, verdict);
  EXPECT_FALSE(verdict.has_rating());
}

TEST(Ladder, ThePresetsRungsAreCloseEnoughToMeasure) {
  for (const char* name : {"go9", "connect4", "othello", "chess", "connect6"}) {
    const Preset preset = cli::PresetArguments{name}.load(shipped_games());
    // The lowest rung is only the scale's zero.
    std::optional<double> below;
    for (const std::string& text : std::span(preset.gate.anchors).subspan(1)) {
      const double elo = Anchor::parse(text, game(name)).elo.value();
      EXPECT_THAT(elo - below.value_or(elo - 100), testing::AllOf(testing::Gt(0), testing::Lt(300)))
          << text;
      below = elo;
    }
  }
}

TEST(SolvedPositions, TellASolverFromARandomPlayer) {
  SolvedPositions positions(game("connect4"), 50);
  const Cancelled never = [] { return false; };
  EXPECT_EQ(positions.share_kept(*parse_player("solver", game("connect4"))(0), never), 1);
  EXPECT_LT(positions.share_kept(*make_random_player(1), never), 0.6);
}

TEST(TimeBudget, AnUnclearPositionGetsMore) {
  const TimeBudget budget({.clock = Clock{Seconds(12)}});
  EXPECT_GT(budget.allowance(true), 2 * budget.allowance(false));
  EXPECT_LT(budget.allowance(true), Seconds(2));
  EXPECT_EQ(TimeBudget({.time = Seconds(3)}).allowance(false), Seconds(3));
}

}  // namespace
}  // namespace ludus::test
