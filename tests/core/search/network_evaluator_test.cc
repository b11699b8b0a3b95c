#include "core/search/mcts/network_evaluator.h"

#include <latch>
#include <numeric>

#include "core/arena/openings.h"
#include "core/arena/self_play.h"
#include "core/util/threads.h"
#include "tests/support/fake_device.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

float sum_of(std::span<const float> inputs) {
  float sum = 0;
  for (std::size_t i = 0; i < inputs.size(); ++i) sum += inputs[i] * (1 + i);
  return sum;
}

// A device that answers after a delay. Each logit is the model's mark plus a sum of the position's
// inputs, so an answer shows which model gave it and which position it is for.
class DelayedEvaluator : public testing::Test {
 protected:
  static constexpr float kMarkStep = 50'000;

  SharedModel marked(int mark) const {
    Model model = *tiny_model(connect4);
    model.weights.at("value.bias").values = {mark * kMarkStep};
    return std::make_shared<Model>(model);
  }

  void run(float mark, const InferenceBatch& batch, int rows) {
    const int now = ++running;
    if (now > 1) ++overlaps;
    if (rows > largest) largest = rows;
    delay();
    const std::size_t width = batch.sizes().output();
    for (int row = 0; row < rows; ++row) {
      const std::span outputs = batch.outputs(rows).subspan(row * width, width);
      std::ranges::fill(outputs, mark + sum_of(batch.inputs(row, 1)));
      outputs.back() = 0;
    }
    --running;
  }

  struct Query {
    Evaluation evaluation;
    float sum = 0;
    float mark() const { return (evaluation.logits.at(0) - sum) / kMarkStep; }
  };

  void submit(LeafEvaluator& evaluator, Query& query, Rng& rng) const {
    Positions one;
    one.push_back(connect4.start(""));
    play_random_moves(*one[0], 6, rng);
    query = {.sum = sum_of(encode_all(connect4.encoding(""), one))};
    one[0]->legal_moves(query.evaluation.moves);
    evaluator.submit(*one[0], query.evaluation);
  }

  using Positions = std::vector<std::unique_ptr<State>>;
  const Game& connect4 = game("connect4");
  std::function<void()> delay = [] { pause(Seconds(0.001), {}); };
  std::atomic<int> running = 0;
  std::atomic<int> overlaps = 0;
  std::atomic<int> largest = 0;
  FakeDevice gpu{[this](const Tensors& weights, Precision /*precision*/) {
    return [this, mark = weights.at("value.bias").values[0]](const InferenceBatch& batch,
                                                             int rows) { run(mark, batch, rows); };
  }};
  std::shared_ptr<NetworkEvaluator> network =
      make_evaluator(marked(0), {.device = gpu.device(), .batch = 16});
};

TEST_F(DelayedEvaluator, OneThreadOfSelfPlayKeepsTwoBatchesInFlight) {
  const SelfPlaySettings settings{.games_at_once = 32, .visits = 8, .random_opening = 8};
  std::latch answer(1);
  delay = [&] { answer.wait(); };
  SelfPlay games(connect4, settings, tree_search_player(connect4, settings, *network), 1, 48);
  games.advance();
  EXPECT_TRUE(eventually([&] { return running == 2; }));
  answer.count_down();
  for (int finished = 0, round = 0; finished < 48; ++round) {
    if (round % 20 == 0) network->use(marked(round / 20 % 10), {});
    for (const Record& record : games.advance()) {
      check_record(connect4, record);
      EXPECT_EQ(record.id().sequence(), finished++);
    }
  }
}

TEST_F(DelayedEvaluator, AQueryInFlightKeepsItsModelAndTheNextGetsTheNewOne) {
  const auto evaluator = network->connect();
  Query before;
  Query after;
  Rng first(1);
  submit(*evaluator, before, first);
  evaluator->start();
  network->use(marked(1), {});
  evaluator->collect();
  Rng same(1);
  submit(*evaluator, after, same);
  evaluator->collect();
  EXPECT_EQ(before.mark(), 0);
  EXPECT_EQ(after.mark(), 1);
}

TEST_F(DelayedEvaluator, ThreadsShareBatchesAndAChangeOfModelLosesNoQuery) {
  constexpr int kModels = 10;
  in_parallel(6, [&](int thread) {
    const auto evaluator = network->connect();
    Rng rng(thread);
    float newest = 0;
    for (int round = 1; newest < kModels; ++round) {
      std::array<Query, 5> queries;
      for (Query& query : queries) submit(*evaluator, query, rng);
      evaluator->start();
      if (thread == 0 && round % 5 == 0) network->use(marked(round / 5), {});
      evaluator->collect();
      for (const Query& query : queries) {
        EXPECT_EQ(query.mark(), std::round(query.mark()));
        EXPECT_GE(query.mark(), newest);
        newest = query.mark();
      }
    }
  });
  EXPECT_GT(largest, 5);
  EXPECT_GT(overlaps, 0);
}

TEST_F(DelayedEvaluator, ADevicesFailureReachesTheCaller) {
  delay = [] { throw std::runtime_error("out of memory"); };
  const auto evaluator = network->connect();
  Query query;
  Rng rng(1);
  submit(*evaluator, query, rng);
  EXPECT_THROW(evaluator->collect(), std::runtime_error);
}

TEST(NetworkEvaluator, OnAProcessorThreadsShareOneCacheAndABatchMayOverflow) {
  const auto network = make_evaluator(tiny_model(game("connect4")), {.batch = 2});
  std::array<std::array<Evaluation, 5>, 2> answers;
  for (auto& queries : answers) {
    const auto evaluator = network->connect();
    for (int column = 0; column < 5; ++column) {
      const auto state = position("connect4", std::to_string(column + 1));
      state->legal_moves(queries[column].moves);
      EXPECT_EQ(evaluator->submit(*state, queries[column]), &queries == &answers[1]);
    }
    evaluator->collect();
    EXPECT_EQ(evaluator->take_stats().batches, &queries == &answers[1] ? 0 : 3);
  }
  for (int column = 0; column < 5; ++column)
    EXPECT_EQ(answers[0][column].logits, answers[1][column].logits);
}

}  // namespace
}  // namespace ludus::test
