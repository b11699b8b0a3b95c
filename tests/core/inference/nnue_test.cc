#include <cmath>

#include "core/data/batches.h"
#include "core/inference/cpu/cpu_network.h"
#include "core/inference/nnue/network.h"
#include "core/players/player_spec.h"
#include "core/search/alphabeta/scores.h"
#include "core/train/torch_module.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

class Nnue : public testing::TestWithParam<std::string> {
 protected:
  Batch batch_of(int games, int positions_per_sample) const {
    std::vector<Sample> samples(games);
    for (int i = 0; i < games; ++i) samples[i] = {random_game(rules, i), 3};
    Batch made =
        make_batch(samples, model, {.positions_per_sample = positions_per_sample}, nullptr);
    // Random games of chess are mostly drawn, which would teach nothing.
    for (int row = 0; row < made.size; ++row) made.value[row] = 0.8F * std::sin(1.0F * row);
    return made;
  }

  SharedModel trained(int steps = 10, float rate = 0.01F) const {
    const auto trainer = make_trainer(model.graph, model.weights, {.own_kernels = true});
    for (int i = 0; i < steps; ++i) trainer->step(batch, rate);
    const auto result = std::make_shared<Model>(model);
    result->weights = trainer->weights();
    result->properties.trained = true;
    return result;
  }

  const Game& rules = game(GetParam() == "discs" ? "othello" : "chess");
  Model model = Model::untrained(
      rules, {.kind = NetworkKind::kNnue, .encoding = GetParam(), .hidden = 128}, 1);
  const SparseEncoding& encoding = dynamic_cast<const SparseEncoding&>(*model.encoding);
  Batch batch = batch_of(4, 8);
};

TEST_P(Nnue, TheProcessorAgreesWithLibTorchInFp32) {
  const SharedModel saved = std::make_shared<Model>(Model::parse(trained()->serialize(), rules));
  CpuNetwork network(saved, Precision::kFp32);
  const auto libtorch = make_backend(saved, Precision::kFp32, {.provider = &torch_module()});
  const std::vector<float> expected = libtorch->make_batch(8)->evaluate(batch.inputs).numbers;
  ASSERT_GT(std::ranges::max(expected) - std::ranges::min(expected), 0.1F);
  const std::vector<float> found = network.evaluate(batch.inputs).numbers;
  EXPECT_THAT(
      std::vector(found.begin(), found.end()),
      testing::Pointwise(testing::FloatNear(1e-4F), std::vector(expected.begin(), expected.end())));
}

// After one step Adam's momentum is a tenth of the gradient.
TEST_P(Nnue, SparseGradientsAreLibTorchs) {
  const auto after_a_step = [&, start = trained()](const TrainerOptions& options) {
    const auto trainer = make_trainer(model.graph, start->weights, options);
    trainer->step(batch, 0);
    return trainer->state();
  };
  const Tensors found = after_a_step({.threads = 3, .own_kernels = true});
  for (const auto& [name, tensor] : after_a_step({})) {
    const auto [least, most] = std::ranges::minmax(tensor.values);
    ASSERT_GT(std::max(-least, most), 0) << name;
    ASSERT_THAT(
        found.at(name).values,
        testing::Pointwise(testing::FloatNear(1e-3F * std::max(-least, most)), tensor.values))
        << name;
  }
}

TEST_P(Nnue, TheLogisticLossIsTheCrossEntropyOfTheChanceToWin) {
  const SharedModel start = trained();
  CpuNetwork network(start, Precision::kFp32);
  const std::vector<float> outputs = network.evaluate(batch.inputs).numbers;
  double sum = 0;
  for (int row = 0; row < batch.size; ++row) {
    const double chance = (1 + std::tanh(double{outputs[row]})) / 2;
    sum -= batch.value_weight[row] *
           std::lerp(std::log(1 - chance), std::log(chance), (1 + batch.value[row]) / 2.0);
  }
  const auto trainer =
      make_trainer(model.graph, start->weights, {.value_loss = ValueLoss::kLogistic});
  EXPECT_NEAR(trainer->step(batch, 0).value, sum / batch.size, 1e-3);
}

TEST_P(Nnue, TheHuberLossIsSquaredUpToItsDeltaAndLinearBeyond) {
  constexpr double kDelta = 0.5;
  const SharedModel start = trained(1);
  CpuNetwork network(start, Precision::kFp32);
  const std::vector<float> outputs = network.evaluate(batch.inputs).numbers;
  double sum = 0;
  int beyond = 0;
  for (int row = 0; row < batch.size; ++row) {
    const double error = std::abs(std::tanh(double{outputs[row]}) - batch.value[row]);
    beyond += error > kDelta && batch.value_weight[row] > 0;
    sum +=
        batch.value_weight[row] * (error > kDelta ? kDelta * (2 * error - kDelta) : error * error);
  }
  ASSERT_GT(beyond, 0);
  ASSERT_LT(beyond, std::ranges::count(batch.value_weight, 1));
  const auto trainer = make_trainer(model.graph, start->weights,
                                    {.value_loss = ValueLoss::kHuber, .huber_delta = kDelta});
  EXPECT_NEAR(trainer->step(batch, 0).value, sum / batch.size, 1e-4);
}

TEST_P(Nnue, TrainingKeepsTheWeightsWithinWhatIntegersHold) {
  const SharedModel wild = trained(5, 3);
  float largest = 0;
  for (const auto& [name, tensor] : wild->weights) {
    for (const float weight : tensor.values) largest = std::max(largest, std::abs(weight));
  }
  EXPECT_FLOAT_EQ(largest, kLargestClippedWeight);
}

TEST_P(Nnue, UpdatesGiveTheNumberOfAFullRefreshOnEveryKernel) {
  const SharedModel exact = trained();
  CpuNetwork floats(exact, Precision::kFp32);
  const auto network = nnue::Network::of(*exact);
  for (const nnue::Kernels kernels : nnue::usable_kernels()) {
    constexpr int kPlies = 4;
    nnue::Accumulators updated(network, kPlies, kernels);
    Rng rng(1);
    const Record record = random_game(rules, 7);
    std::vector<std::unique_ptr<State>> one(1);
    one[0] = rules.start("");
    for (const Move move : moves_in(record)) {
      const SparseFeatures features = encoding.features(*one[0], Symmetry::kIdentity);
      nnue::Accumulators fresh(network, 0, nnue::usable_kernels().back());
      const float baseline = encoding.baseline(*one[0]);
      const float value =
          updated.evaluate(features, static_cast<int>(rng.below(kPlies + 1)), baseline);
      ASSERT_EQ(value, fresh.evaluate(features, 0, baseline));
      ASSERT_NEAR(value, floats.evaluate(encode_all(encoding, one))[0].value[0], 0.04);
      one[0]->play(move);
    }
  }
}

TEST_P(Nnue, AnUntrainedOneStandsForTheClassicalEvaluation) {
  const auto state = replay(rules, random_game(rules, 1), 12);
  const auto search = [&](const PlayerFactory& players) {
    const Analysis found = players(0)->decide_one(*state);
    return std::pair(found.nodes, found.score());
  };
  const auto classical = search(parse_player("alphabeta,depth=4", rules));
  EXPECT_EQ(search(player_of(std::make_shared<Model>(model), {{"depth", "4"}})), classical);
  const Scratch folder;
  const std::string file = folder.write("trained.safetensors", trained()->serialize());
  const auto own = search(parse_player("alphabeta:" + file + ",depth=4", rules));
  EXPECT_NE(own, classical);
  EXPECT_EQ(search(parse_player("net:" + file + ",depth=4", rules)), own);
}

TEST_P(Nnue, AGraphOfAnotherShapeIsRefused) {
  model.graph.layers[encoding.layout().inputs.size()].features = 64;
  EXPECT_THAT(complaint([&] { model.check(); }), HasSubstr("does not fit its encoding"));
  EXPECT_THAT(complaint([&] { Model::untrained(rules, {.kind = NetworkKind::kNnue}, 1); }),
              HasSubstr("sparse"));
  EXPECT_THAT(complaint([&] { Model::untrained(rules, {.encoding = encoding.name()}, 1); }),
              HasSubstr("a resnet needs"));
}

INSTANTIATE_TEST_SUITE_P(Encodings, Nnue, testing::Values("pieces", "hybrid", "discs"),
                         [](const auto& each) { return each.param; });

TEST(HybridNnue, AlphaBetaScoresAPositionAsTheModelDoes) {
  const Game& chess = game("chess");
  const auto model = std::make_shared<Model>(
      Model::untrained(chess, {.kind = NetworkKind::kNnue, .encoding = "hybrid"}, 1));
  model->properties.trained = true;
  std::ranges::fill(model->weights.at("output.weight").values, 0.5F);
  std::ranges::fill(model->weights.at("trust.weight").values, -0.5F);
  // Nothing can be captured or checked after one move, so depth 1 scores the position after it.
  std::vector<std::unique_ptr<State>> one(1);
  one[0] = position("chess", "k7/pp6/8/8/8/8/5PPP/7K w - - 20 40");
  const Analysis found = player_of(model, {{"depth", "1"}})(0)->decide_one(*one[0]);
  one[0]->play(found.move());
  CpuNetwork floats(model, Precision::kFp32);
  const int expected =
      -alphabeta::score_of_logit(floats.evaluate(encode_all(*model->encoding, one))[0].value[0]);
  EXPECT_NEAR(found.score().value_or(0), expected, 10);
}

// Models rely on these numbers, so a refitted evaluation needs an encoding of another name.
TEST(HybridNnue, TheBaselineStaysTheSame) {
  const Game& chess = game("chess");
  const auto& encoding = dynamic_cast<const SparseEncoding&>(chess.encoding("hybrid"));
  const Record record = random_game(chess, 1);
  std::vector<int> scores;
  for (const int ply : {0, 15, 40, 81})
    scores.push_back(
        static_cast<int>(std::lround(100 * encoding.baseline(*replay(chess, record, ply)))));
  EXPECT_THAT(scores, testing::ElementsAre(8, 2, -6, 91));
}

TEST(NnueExamples, OnlyQuietPositionsAreLearnedWithTheirMixOfValueAndResult) {
  const Game& chess = game("chess");
  const Model model =
      Model::untrained(chess, {.kind = NetworkKind::kNnue, .encoding = "pieces"}, 1);
  const auto state = chess.start("");
  Record record =
      start_record(chess, "", play_written(*state, chess.split_moves("e4 d5 exd5 Qxd5 Nc3")));
  record.set_opening_moves(0);
  record.set_result(v1::RESULT_FIRST_WINS);
  for (const float value : {0.1F, 0.2F, 0.3F, 0.4F, 0.5F}) {
    record.mutable_search()->add_values(value);
    record.mutable_search()->add_policy_sizes(0);
  }
  const Batch batch = make_batch({{record, 1}, {record, 2}}, model,
                                 {.value = {.td_lambda = 0, .result_weight = 0.5}}, nullptr);
  // Black has lost, and both captures give way to the position after them.
  EXPECT_THAT(batch.value, testing::Pointwise(testing::FloatEq(), {-0.4F, 0.75F}));
  std::vector<std::unique_ptr<State>> quiet(2);
  quiet[0] = replay(chess, record, 1);
  quiet[1] = replay(chess, record, 4);
  EXPECT_EQ(batch.inputs, encode_all(*model.encoding, quiet));
}

TEST(NnueExamples, BothSidesSeeChessAlikeFromTheirOwnEnds) {
  const Encoding& encoding = game("chess").encoding("pieces");
  const auto seen = [&](const char* fen) {
    std::vector<std::unique_ptr<State>> one(1);
    one[0] = position("chess", fen);
    std::vector<float> inputs = encode_all(encoding, one);
    std::sort(inputs.begin(), inputs.begin() + 32);
    std::sort(inputs.begin() + 32, inputs.end() - 1);
    return inputs;
  };
  const std::vector<float> white = seen("6k1/5p2/8/8/8/2N5/8/1K6 w - - 0 1");
  EXPECT_EQ(seen("1k6/8/2n5/8/8/8/5P2/6K1 b - - 0 1"), white);
  EXPECT_EQ(seen("1k6/2p5/8/8/8/5N2/8/6K1 w - - 0 1"), white);
  EXPECT_NE(seen("6k1/5p2/8/8/8/2N5/8/1K6 b - - 0 1"), white);
}

}  // namespace
}  // namespace ludus::test
