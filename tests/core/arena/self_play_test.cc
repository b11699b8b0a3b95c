#include "core/arena/self_play.h"

#include <cmath>
#include <numeric>

#include "core/arena/endgames.h"
#include "core/arena/search_targets.h"
#include "core/data/targets.h"
#include "core/players/player_spec.h"
#include "core/search/mcts/network_evaluator.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

SelfPlay searching(const Game& rules, const SelfPlaySettings& settings,
                   std::unique_ptr<LeafEvaluator> evaluator = nullptr) {
  LeafEvaluators one;
  one.push_back(evaluator ? std::move(evaluator)
                          : make_evaluator(tiny_model(rules), {})->connect());
  return {rules, settings, tree_search_player(rules, settings, std::move(one)), 7};
}

TEST(SelfPlay, GivesSoundDistinctGamesWhileModelsChange) {
  for (const RootSearch root : {RootSearch::kGumbel, RootSearch::kPuct}) {
    const Game& go5 = game("go5");
    const auto network = make_evaluator(tiny_model(go5), {});
    SelfPlay generator =
        searching(go5, {.games_at_once = 4, .root = root, .visits = 8, .random_opening = 3},
                  network->connect());

    std::set<std::uint64_t> distinct;
    for (std::size_t batch = 0, games = 0; games < 12; ++batch) {
      if (batch % 50 == 0) network->use(tiny_model(go5, batch), {});
      for (const Record& record : generator.advance()) {
        check_record(go5, record);
        EXPECT_EQ(record.id().sequence(), games++);
        EXPECT_TRUE(record.played_out());
        const auto& weights = record.search().policy_weights();
        EXPECT_NEAR(
            std::accumulate(weights.begin(), weights.end(), 0.0) / record.search().values_size(), 1,
            0.02);
        EXPECT_EQ(record.search().surprises_size(), record.search().values_size());
        EXPECT_TRUE(distinct.insert(hash_of_moves(record)).second);
      }
    }
  }
}

// Likes all moves equally, and counts its answers.
struct Indifferent final : LeafEvaluator {
  bool submit(const State& /*state*/, Evaluation& query) override {
    query.logits.assign(query.moves.size(), 0);
    answered += 1;
    return false;
  }
  void collect() override {}

  std::uint64_t answered = 0;
};

TEST(SelfPlay, ASearchGetsItsVisitsHoweverManyGamesThereAre) {
  constexpr int kGames = 4096;
  constexpr int kVisits = 200;
  auto owned = std::make_unique<Indifferent>();
  const Indifferent& evaluator = *owned;
  SelfPlay generator = searching(game("connect6-19"), {.games_at_once = kGames, .visits = kVisits},
                                 std::move(owned));
  while (generator.moves_searched() == 0) generator.advance();
  EXPECT_GE(evaluator.answered / kGames, kVisits);
}

TEST(SelfPlay, SurpriseIsTheDivergenceFromThePriors) {
  Analysis analysis;
  analysis.candidates.resize(4);
  for (Analysis::Candidate& each : analysis.candidates) each.prior = each.target = 0.25F;
  EXPECT_EQ(surprise_of(analysis), 0);
  for (Analysis::Candidate& each : analysis.candidates) each.target = 0;
  analysis.candidates[2].target = 1;
  EXPECT_FLOAT_EQ(surprise_of(analysis), std::log(4.0F));
}

TEST(SelfPlay, UnsoundSurprisesAreRefused) {
  const Game& connect4 = game("connect4");
  SelfPlay generator = searching(connect4, {.games_at_once = 1, .visits = 2});
  std::vector<Record> records;
  while (records.empty()) records = generator.advance();
  const auto check = [&] { check_record(connect4, records[0]); };
  auto& surprises = *records[0].mutable_search()->mutable_surprises();
  surprises[0] = std::nanf("");
  EXPECT_THAT(complaint(check), HasSubstr("out of range"));
  surprises.RemoveLast();
  EXPECT_THAT(complaint(check), HasSubstr("do not match its moves"));
  surprises.Clear();
  EXPECT_NO_THROW(check());
}

// The number of positions at the end of a game whose value and policy targets are exact.
int exact_ending(const Game& rules, const Record& record, Player& solver) {
  int count = 0;
  for (; count < std::min(10, positions_in(record)); ++count) {
    const int ply = record.moves_size() - 1 - count;
    const auto state = replay(rules, record, ply);
    const Analysis truth = solver.think({state.get()}, {.lines = INT32_MAX});
    MoveList best;
    for (const Analysis::Candidate& each : truth.candidates) {
      if (each.score == truth.score()) best.push_back(each.move);
    }
    const std::vector<WeightedMove> target = policy_target(record, ply);
    const auto is_best = [&](Move move) { return std::ranges::count(best, move) == 1; };
    if (record.search().values(ply) != truth.value || !is_best(move_at(record, ply)) ||
        target.size() != best.size() || !std::ranges::all_of(target, is_best, &WeightedMove::move))
      break;
  }
  return count;
}

TEST(SelfPlay, TheSolverEndsGamesOnlyWhenAsked) {
  const Game& othello = game("othello");
  const auto solver = parse_player("solver", othello)(0);
  const auto exact_endings = [&](int nodes) {
    SelfPlay generator =
        searching(othello, {.games_at_once = 8, .visits = 2, .solver_nodes = nodes});
    std::vector<int> lengths;
    while (lengths.size() < 8) {
      for (const Record& record : generator.advance()) {
        check_record(othello, record);
        lengths.push_back(exact_ending(othello, record, *solver));
      }
    }
    return lengths;
  };
  EXPECT_THAT(exact_endings(30'000), testing::Each(10));
  EXPECT_THAT(exact_endings(0), testing::Each(testing::Lt(10)));
}

TEST(SelfPlay, AGameWithoutASolverIsSearchedToItsEnd) {
  const Game& go5 = game("go5");
  const auto first_game = [&](int nodes) {
    SelfPlay generator = searching(go5, {.games_at_once = 1, .visits = 2, .solver_nodes = nodes});
    std::vector<Record> records;
    while (records.empty()) records = generator.advance();
    return moves_of(records[0]);
  };
  EXPECT_EQ(first_game(1000), first_game(0));
}

TEST(Endgames, LearnWhereTheSolverIsWorthTrying) {
  const Game& connect4 = game("connect4");
  Endgames endgames(dynamic_cast<const HasSolver&>(connect4));
  Rng rng(1);
  const auto opening = position("connect4", "44");
  const auto three_in_a_row = position("connect4", "112233");
  EXPECT_EQ(endgames.solve(*three_in_a_row, 6, 100'000, rng).value().move(), Move{3});
  for (int i = 0; i < 40; ++i) EXPECT_FALSE(endgames.solve(*opening, 6, 1, rng));
  EXPECT_FALSE(endgames.solve(*three_in_a_row, 6, 100'000, rng));
  for (int i = 0; i < 4; ++i) EXPECT_TRUE(endgames.solve(*three_in_a_row, 7, 100'000, rng));
  EXPECT_TRUE(endgames.solve(*three_in_a_row, 6, 100'000, rng));
}

class SureOfBlack final : public LeafEvaluator {
 public:
  bool submit(const State& state, Evaluation& query) override {
    query.logits.assign(query.moves.size(), 0);
    query.value = 0.95F * sign_of(state.to_move());
    return true;
  }
  void collect() override {}
};

TEST(SelfPlay, ResignedGamesLoseTheirTargetsAndSomeAreChecked) {
  const Game& go5 = game("go5");
  SelfPlay generator = searching(go5, {.games_at_once = 4, .visits = 8, .resign = 0.9},
                                 std::make_unique<SureOfBlack>());
  int resigned = 0;
  for (int games = 0; games < 60;) {
    for (const Record& record : generator.advance()) {
      check_record(go5, record);
      ++games;
      if (record.search().values_size() == record.moves_size()) continue;
      ++resigned;
      EXPECT_EQ(record.result(), win_for(Side::kFirst));
    }
  }
  const SelfPlay::Resignations checks = generator.take_resignations();
  EXPECT_GT(resigned, checks.checked);
  EXPECT_GT(checks.wrong, 0);
  EXPECT_LT(checks.wrong, checks.checked);
}

}  // namespace
}  // namespace ludus::test
