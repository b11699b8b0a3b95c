#include "core/arena/gate.h"

#include <cmath>

#include "core/arena/model_rating.h"
#include "core/players/player_spec.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

TEST(Gate, AnAllDrawMatchNeverPromotes) {
  MatchScore tally;
  while (!sprt_decision(tally, {})) tally.add_pair(0, 0);
  EXPECT_EQ(sprt_decision(tally, {}), v1::DECISION_REJECTED);
}

TEST(Gate, AnUndecidedMatchIsRatedAndSaysWhyItEnded) {
  MatchScore tally;
  tally.add_pair(1, -1);
  v1::Verdict best;
  best.mutable_rating()->set_elo(100);
  best.mutable_rating()->set_error(20);
  const v1::Verdict verdict = verdict_on_match({}, best, tally, {}, "the time is up");
  EXPECT_EQ(verdict.decision(), v1::DECISION_INCONCLUSIVE);
  EXPECT_THAT(verdict.reason(), testing::AllOf(HasSubstr("+1 =0 -1"), HasSubstr("the time is up")));
  EXPECT_NEAR(verdict.rating().elo(), 100, 1e-6);
  EXPECT_GT(verdict.rating().error(), 200);
}

TEST(Gate, NotEvenTheLastModelPassesOnALikelyGain) {
  const auto decision = [](bool last, int pairs_won, int pairs_lost) {
    MatchScore tally;
    for (int i = 0; i < pairs_won; ++i) tally.add_pair(1, 1);
    for (int i = 0; i < pairs_lost; ++i) tally.add_pair(-1, -1);
    v1::Candidate candidate;
    candidate.set_last(last);
    return verdict_on_match(candidate, {}, tally, {}, "the time is up").decision();
  };
  EXPECT_EQ(decision(true, 55, 45), v1::DECISION_INCONCLUSIVE);
  EXPECT_EQ(decision(true, 3, 0), v1::DECISION_INCONCLUSIVE);
  EXPECT_EQ(decision(true, 70, 30), v1::DECISION_PROMOTED);
}

TEST(Gate, TheLaddersIntervalsCoverWhatAMatchHasShown) {
  v1::Verdict verdict;
  v1::AnchorResult& result = *verdict.add_anchors();
  result.set_player("anchor");
  result.set_elo(1700);
  result.set_wins(30);
  result.set_losses(30);
  const double error = rating_by_anchors(verdict, {}, "random", 4)->error();
  EXPECT_GT(std::hypot(error, error, 59.0), 403 - 177);
}

TEST(Gate, AModelsPlayerSearchesAsThatOfItsFileDoes) {
  const auto state = position("go9", "", "E5 C4");
  const auto visits_of = [&](const PlayerFactory& player) {
    std::vector<std::uint32_t> visits;
    for (const auto& each : player(0)->decide_one(*state).candidates) visits.push_back(each.visits);
    return visits;
  };
  const auto model = std::make_shared<const Model>(Model::load("go9", game("go9")));
  EXPECT_EQ(visits_of(player_of(model, {{"visits", "200"}})),
            visits_of(parse_player("net:go9,visits=200", game("go9"))));
}

TEST(Gate, OnlyALowerHeldOutLossPromotes) {
  const auto candidate = [](double loss) {
    v1::Candidate made;
    made.mutable_held_out()->set_positions(100);
    made.mutable_held_out()->set_policy_loss(loss);
    return made;
  };
  const v1::Verdict best = first_verdict(candidate(2), false);
  EXPECT_EQ(verdict_on_loss(candidate(1.9), best)->decision(), v1::DECISION_PROMOTED);
  EXPECT_EQ(verdict_on_loss(candidate(2), best)->decision(), v1::DECISION_REJECTED);

  // On other positions a loss says nothing, until the best model has been measured on those too.
  v1::Candidate elsewhere = candidate(1.9);
  elsewhere.mutable_held_out()->set_sample(7);
  EXPECT_FALSE(verdict_on_loss(elsewhere, best));
  *elsewhere.mutable_baseline()->mutable_held_out() = elsewhere.held_out();
  elsewhere.mutable_baseline()->mutable_held_out()->set_policy_loss(1.5);
  EXPECT_EQ(verdict_on_loss(elsewhere, best)->decision(), v1::DECISION_REJECTED);
}

TEST(Gate, AVerdictIsInPlainWordsAndAPinHoldsAWinnerBack) {
  MatchScore tally;
  while (!sprt_decision(tally, {})) tally.add_pair(1, 1);
  v1::Verdict best = first_verdict({}, true);
  best.set_pinned(true);
  v1::Verdict verdict = verdict_on_match({}, best, tally, {}, "");
  EXPECT_THAT(verdict.reason(), testing::ContainsRegex("^stronger than step 0: .* at least .*LLR"));
  respect_pin(best, verdict);
  EXPECT_EQ(name_of(verdict.decision()), "held");
}

}  // namespace
}  // namespace ludus::test
