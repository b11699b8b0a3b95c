#include <numeric>

#include "core/game/territory.h"
#include "core/players/net_player.h"
#include "core/search/limits.h"
#include "core/search/mcts/cache.h"
#include "core/search/mcts/network_evaluator.h"
#include "core/search/mcts/puct.h"
#include "core/search/mcts/runner.h"
#include "core/search/uct/uct.h"
#include "core/util/text.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

// Knows nothing, unless it is given a rule for values.
class Ignorant final : public LeafEvaluator {
 public:
  bool submit(const State& state, Evaluation& query) override {
    query.logits.assign(query.moves.size(), 0);
    query.value = judge ? judge(state) : 0;
    ++positions;
    largest_batch = std::max(largest_batch, ++batch_);
    return false;
  }
  void collect() override { batch_ = 0; }

  std::function<float(const State&)> judge;
  int positions = 0;
  int largest_batch = 0;

 private:
  int batch_ = 0;
};

Analysis run(Mcts& search, LeafEvaluator& evaluator, int visits, const Cancelled& cancelled = {}) {
  run_searches({&search, 1}, evaluator, visits, cancelled);
  return search.analysis();
}

int visits_in(const Analysis& analysis) {
  return std::accumulate(analysis.candidates.begin(), analysis.candidates.end(), 0,
                         [](int sum, const auto& each) { return sum + each.visits; });
}

class Searches : public testing::TestWithParam<std::pair<std::string, SearchParameters>> {
 protected:
  Analysis analyse(std::string_view columns, int visits) {
    Mcts search(*position("connect4", columns), GetParam().second, 1);
    return run(search, evaluator, visits);
  }
  static int column(const Analysis& analysis) { return number_of(analysis.move()) + 1; }

  Ignorant evaluator;
};

TEST_P(Searches, ProveAWinInOne) {
  const Analysis analysis = analyse("121212", 200);
  EXPECT_EQ(column(analysis), 1);
  EXPECT_TRUE(analysis.proven);
  EXPECT_EQ(analysis.value, 1);
  EXPECT_GT(analysis.candidates[0].target, 0.99);
}

TEST_P(Searches, BlockAThreat) { EXPECT_EQ(column(analyse("12121", 400)), 1); }

TEST_P(Searches, ProveAnOpenThree) {
  const Analysis analysis = analyse("3344", 20'000);
  EXPECT_THAT(column(analysis), testing::AnyOf(2, 5));
  EXPECT_TRUE(analysis.proven);
}

TEST_P(Searches, ProveALoss) {
  const Analysis analysis = analyse("33445", 2000);
  EXPECT_TRUE(analysis.proven);
  EXPECT_EQ(analysis.value, -1);
}

TEST_P(Searches, FollowValuesFromTheRightSide) {
  evaluator.judge = [](const State& state) {
    return (state.notation().starts_with("46") ? -0.8F : 0.4F) * sign_of(state.to_move());
  };
  const Analysis analysis = analyse("4", 150);
  EXPECT_EQ(column(analysis), 6);
  EXPECT_NEAR(analysis.value, 0.8, 0.05);
}

TEST_P(Searches, MakeExactlyTheVisitsAskedFor) {
  EXPECT_EQ(visits_in(analyse("", 0)), 0);
  EXPECT_EQ(visits_in(analyse("", 101)), 101);
  EXPECT_EQ(evaluator.largest_batch, GetParam().second.leaves_at_once);
}

INSTANTIATE_TEST_SUITE_P(
    Kinds, Searches,
    testing::Values(std::pair("puct", SearchParameters{}),
                    std::pair("batched", SearchParameters{.leaves_at_once = 8}),
                    std::pair("gumbel", SearchParameters{.gumbel = GumbelParameters{}}),
                    std::pair("batched_gumbel",
                              SearchParameters{.leaves_at_once = 4, .gumbel = GumbelParameters{}})),
    [](const auto& each) { return each.param.first; });

TEST(Mcts, KeepsTheSubtreeOfTheMovePlayed) {
  Ignorant evaluator;
  Mcts search(*position("connect4", ""), {}, 1);
  const Analysis before = run(search, evaluator, 300);
  search.play(before.move());
  evaluator.positions = 0;
  EXPECT_EQ(visits_in(run(search, evaluator, 0)), before.candidates[0].visits - 1);
  EXPECT_EQ(evaluator.positions, 0);
}

TEST(Mcts, EndsOnCancellationTimeOrMemoryWithAMove) {
  Ignorant evaluator;
  const auto start = position("go9", "");
  Mcts cancelled(*start, {}, 1);
  EXPECT_EQ(run(cancelled, evaluator, INT32_MAX, [&] { return evaluator.positions >= 50; }).nodes,
            50);
  Mcts timed(*start, {}, 1);
  EXPECT_EQ(run(timed, evaluator, INT32_MAX,
                [budget = TimeBudget({.time = Seconds(0)})] { return budget.exhausted(); })
                .candidates.size(),
            81);
  Mcts cramped(*start, {.memory = 50'000}, 1);
  EXPECT_LT(run(cramped, evaluator, INT32_MAX).nodes, 100);
}

TEST(Mcts, IsSettledOnlyOnceTheRestOfItsVisitsWouldChangeNothing) {
  Ignorant evaluator;
  evaluator.judge = [](const State& state) {
    const std::optional<Piece> centre = state.piece_at(12);
    if (!centre) return 0.0F;
    return centre->side == state.to_move() ? 0.8F : -0.8F;
  };
  Mcts whole(*position("go5", ""), {}, 1);
  Mcts cut(*position("go5", ""), {}, 1);
  const Analysis early =
      run(cut, evaluator, 2000, [&] { return cut.has_root() && cut.is_settled(INFINITY); });
  EXPECT_EQ(early.move(), run(whole, evaluator, 2000).move());
  EXPECT_GT(visits_in(early), 1000);
  EXPECT_LT(visits_in(early), 1500);
}

TEST(Mcts, NoiseAndTemperatureVaryThePlay) {
  Ignorant evaluator;
  const auto distinct_moves = [&](const SearchParameters& options, float temperature) {
    std::set<Move> moves;
    for (int seed = 0; seed < 30; ++seed) {
      Mcts search(*position("connect4", ""), options, seed);
      run(search, evaluator, 20);
      moves.insert(search.analysis(temperature).move());
    }
    return moves.size();
  };
  EXPECT_EQ(distinct_moves({}, 0), 1);
  EXPECT_GT(distinct_moves({}, 1), 4);
  EXPECT_GT(distinct_moves({.dirichlet_share = 0.25F}, 0), 4);
  EXPECT_GT(distinct_moves({.gumbel = GumbelParameters{}}, 0), 4);
}

TEST(Mcts, AWarmPriorSpreadsTheVisitsButIsReportedAsItWas) {
  struct Opinionated final : LeafEvaluator {
    bool submit(const State& /*state*/, Evaluation& query) override {
      query.logits.assign(query.moves.size(), 0);
      query.logits[0] = 4;
      return true;
    }
    void collect() override {}
  } evaluator;
  const auto favourite = [&](float temperature) {
    Mcts search(*position("go5", ""), {.policy_temperature = temperature}, 1);
    return run(search, evaluator, 100).candidates[0];
  };
  EXPECT_LT(favourite(2).visits, favourite(1).visits);
  EXPECT_NEAR(favourite(2).prior, favourite(1).prior, 1e-5);
}

TEST(Mcts, AHighFpuReductionNarrowsTheSearch) {
  Ignorant evaluator;
  const auto moves_tried = [&](float reduction) {
    Mcts search(*position("go9", ""), {.fpu_reduction = reduction}, 1);
    return std::ranges::count_if(run(search, evaluator, 60).candidates,
                                 &Analysis::Candidate::visits);
  };
  EXPECT_EQ(moves_tried(0), 60);
  EXPECT_LT(moves_tried(2), 10);
}

TEST(Mcts, KeepsDrawsApartFromWinsAndLosses) {
  struct Drawish final : LeafEvaluator {
    bool submit(const State& state, Evaluation& query) override {
      query.logits.assign(query.moves.size(), 0);
      query.draw = state.piece_at(0) && state.piece_at(0)->side == Side::kFirst ? 0.9F : 0.1F;
      return true;
    }
    void collect() override {}
  } drawish;
  Mcts search(*position("go9", ""), {}, 1);
  for (const Analysis::Candidate& candidate : run(search, drawish, 200).candidates) {
    if (number_of(candidate.move) == 0) {
      EXPECT_NEAR(candidate.draw.value(), 0.9, 1e-5);
    }
    EXPECT_EQ(candidate.value, 0);
  }
  Ignorant ignorant;
  Mcts plain(*position("go9", ""), {}, 1);
  EXPECT_FALSE(run(plain, ignorant, 10).candidates[0].draw);
}

// Rates only nine points of the board, so that many orders of moves meet.
class Narrow final : public LeafEvaluator {
 public:
  bool submit(const State& state, Evaluation& query) override {
    query.logits.clear();
    for (const Move move : query.moves)
      query.logits.push_back(number_of(move) % 4 == 0 && number_of(move) / 9 % 4 == 0 ? 0 : -20);
    query.lead = lead ? std::optional(lead(state)) : std::nullopt;
    ++evaluations[state.hash()];
    return true;
  }
  void collect() override {}

  std::function<float(const State&)> lead;
  std::map<std::uint64_t, int> evaluations;
};

TEST(Mcts, OrdersOfMovesThatMeetShareOneEvaluation) {
  const auto repeats = [](bool transpositions) {
    Narrow evaluator;
    Mcts search(*position("go9", ""), {.transpositions = transpositions}, 1);
    EXPECT_EQ(visits_in(run(search, evaluator, 2000)), 2000);
    int count = 0;
    for (const auto& [hash, times] : evaluator.evaluations) count += times - 1;
    return count;
  };
  // The index forgets a node when another takes its slot.
  EXPECT_LT(repeats(true), repeats(false) / 4);
}

float lead_by_last_corner(const State& state) {
  const std::optional<Piece> corner = state.piece_at(80);
  return corner ? 10 * sign_of(corner->side) * sign_of(state.to_move()) : 0.0F;
}

TEST(Mcts, ALargerLeadDecidesBetweenEqualValues) {
  Narrow evaluator;
  evaluator.lead = lead_by_last_corner;
  for (const float weight : {0.0F, 0.5F}) {
    Mcts search(*position("go9", ""), {.score_weight = weight, .score_scale = 9}, 1);
    const Analysis analysis = run(search, evaluator, 200);
    EXPECT_EQ(number_of(analysis.move()) == 80, weight > 0);
    if (weight > 0) {
      EXPECT_EQ(analysis.lead(), 10);
    }
  }
}

TEST(Mcts, ALargerLeadDrawsGumbelsPolicy) {
  const auto target_of_corner = [](float weight) {
    Narrow evaluator;
    evaluator.lead = lead_by_last_corner;
    SearchParameters parameters{.score_weight = weight};
    parameters.gumbel = GumbelParameters{.moves = 9, .scale = 0.5F};
    Mcts search(*position("go9", ""), parameters, 1);
    const Analysis analysis = run(search, evaluator, 36);
    return std::ranges::find(analysis.candidates, Move{80}, &Analysis::Candidate::move)->target;
  };
  EXPECT_NEAR(target_of_corner(0), 1.0 / 9, 1e-4);
  EXPECT_GT(target_of_corner(1), 0.99);
}

TEST(Mcts, TheLowerBoundPrefersABetterValueToAFewMoreVisits) {
  const auto bound = [](std::uint32_t visits, float mean, float spread) {
    const Edge edge{.visits = visits, .mean = mean, .mean_square = mean * mean + spread * spread};
    return puct::lower_bound(edge, 0, {.lcb_deviations = 4});
  };
  EXPECT_GT(bound(80, 0.3F, 0.2F), bound(100, 0.2F, 0.2F));
  EXPECT_LT(bound(80, 0.3F, 0.6F), bound(100, 0.2F, 0.2F));
  EXPECT_LT(bound(2, 0.9F, 0), bound(100, 0.2F, 0.2F));
}

TEST(Mcts, ThreadsProveAWinTogether) {
  std::array<std::unique_ptr<LeafEvaluator>, 4> evaluators;
  for (auto& evaluator : evaluators) evaluator = std::make_unique<Ignorant>();
  Mcts search(*position("connect4", "3344"), {.leaves_at_once = 4, .workers = 4}, 1);
  run_on_threads(search, evaluators, 1'000'000,
                 [&] { return search.has_root() && search.analysis().candidates.empty(); });
  EXPECT_TRUE(search.analysis().proven);
  EXPECT_THAT(number_of(search.analysis().move()), testing::AnyOf(1, 4));
}

class KeptTrees : public testing::Test {
 protected:
  Analysis think(Player& player, std::string_view moves, int visits,
                 const SearchObserver& observer = {}) const {
    const Line line{"", play_written(*rules.start(""), split(moves))};
    const auto state = state_after(line, rules);
    return player.think({state.get(), &line, {.visits = visits}}, observer);
  }

  const Game& rules = game("connect4");
  NetPlayer net{RunningModel(tiny_model(rules), {})};
};

TEST_F(KeptTrees, APlayerGoesOnWithItsTreeInTheSameGame) {
  const Analysis first = think(net, "", 300);
  EXPECT_EQ(think(net, "", 500).kept_nodes, 300);
  const std::string move = rules.start("")->name_of(first.move());
  const Analysis next = think(net, move + " 4", 500);
  EXPECT_GT(next.kept_nodes, 0);
  EXPECT_EQ(visits_in(next), 500);
  EXPECT_EQ(think(net, move, 500).kept_nodes, 0);
  net.new_game();
  EXPECT_EQ(think(net, move, 500).kept_nodes, 0);
}

TEST_F(KeptTrees, ARestrictedRootIsNeitherContinuedNorKept) {
  think(net, "", 100);
  EXPECT_EQ(think(net, "", 100, {.only = {Move{0}}}).candidates.size(), 1);
  EXPECT_EQ(think(net, "", 100).candidates.size(), 7);
}

TEST_F(KeptTrees, ItsPriorsStayTheNetworksAndItsSizeWithinTheHash) {
  const auto prior_of_first = [](const Analysis& analysis) {
    return std::ranges::find(analysis.candidates, Move{0}, &Analysis::Candidate::move)->prior;
  };
  const float prior = prior_of_first(think(net, "", 10));
  EXPECT_NEAR(prior_of_first(think(net, "", 2000)), prior, 1e-5);
  PlayerSpec spec("net,hash=1");
  NetPlayer small({tiny_model(rules), {}}, take_net_settings(spec));
  EXPECT_LT(think(small, "", 1'000'000).nodes, (1 << 19) / sizeof(Node));
}

TEST(KeptUctTree, HoldsTheVisitsBelowTheMovePlayed) {
  Rng rng(1);
  const Playouts playouts;
  UctSearch search(*position("connect4", ""), playouts, {}, rng);
  while (search.visits() < 500) search.visit();
  const Analysis::Candidate best = search.analysis().candidates[0];
  ASSERT_TRUE(search.move_root({&best.move, 1}));
  EXPECT_EQ(search.visits(), best.visits);
  EXPECT_EQ(search.analysis().move(), best.line.at(0));
}

TEST(Mcts, ThreadsShareOneTree) {
  std::array<std::unique_ptr<LeafEvaluator>, 3> evaluators;
  for (auto& evaluator : evaluators) evaluator = std::make_unique<Ignorant>();
  Mcts search(*position("go9", ""), {.leaves_at_once = 4, .workers = 3}, 1);
  run_on_threads(search, evaluators, 5000);
  EXPECT_EQ(visits_in(search.analysis()), 5000);
  int positions = 0;
  for (const auto& evaluator : evaluators)
    positions += dynamic_cast<Ignorant&>(*evaluator).positions;
  EXPECT_EQ(positions, 5001);
}

TEST(Mcts, KeepsToTheRootMovesItIsGiven) {
  Ignorant evaluator;
  Mcts search(*position("connect4", ""), {}, 1);
  search.restrict_to({Move{0}, Move{1}});
  EXPECT_EQ(run(search, evaluator, 50).candidates.size(), 2);
}

TEST(EvaluationCache, AnswersAMirrorImageWithMirroredLogits) {
  const auto evaluator =
      make_evaluator(tiny_model(game("connect4")), {.symmetry_seed = 1})->connect();
  const auto logits_at = [&](std::string_view columns) {
    const auto state = position("connect4", columns);
    Evaluation query;
    state->legal_moves(query.moves);
    evaluator->submit(*state, query);
    evaluator->collect();
    return query.logits;
  };
  const std::vector<float> left = logits_at("1231");
  EXPECT_THAT(logits_at("7657"), testing::ElementsAreArray(left.rbegin(), left.rend()));
  EXPECT_NE(left.front(), left.back());
  EXPECT_EQ(evaluator->take_stats().evaluations, 1);
}

TEST(NetworkEvaluator, WithOwnershipAloneTheLeadIsItsCountLessKomi) {
  Model model = Model::untrained(game("go9"), {.blocks = 1, .filters = 8, .ownership = true}, 1);
  model.weights.at("ownership.bias").values = {0.3F};
  const auto evaluator =
      make_evaluator(std::make_shared<const Model>(model),
                     {.precision = Precision::kFp32, .extra = {.ownership = true}})
          ->connect();
  for (const char* moves : {"E5", "E5 C3"}) {
    const auto state = position("go9", "", moves);
    Evaluation query{.wants_owners = true};
    state->legal_moves(query.moves);
    evaluator->submit(*state, query);
    evaluator->collect();
    const double count = std::accumulate(query.owners.begin(), query.owners.end(), 0.0);
    ASSERT_GT(std::abs(count), 1);
    EXPECT_NEAR(query.lead.value(),
                sign_of(state->to_move()) * (count - territory_of(*state)->komi()), 0.5);
  }
}

TEST(EvaluationCache, SavesEvaluationsAndChangesNoAnswer) {
  const SharedModel model = tiny_model(game("connect4"));
  const auto plain = make_evaluator(model, {.cache_bytes = 0})->connect();
  const auto cached = make_evaluator(model, {.cache_bytes = 40'000})->connect();
  Mcts first(*position("connect4", ""), {}, 1);
  Mcts second(*position("connect4", ""), {}, 1);
  EXPECT_EQ(run(first, *plain, 2000).value, run(second, *cached, 2000).value);
  EXPECT_LT(cached->take_stats().evaluations, plain->take_stats().evaluations * 0.9);
}

}  // namespace
}  // namespace ludus::test
