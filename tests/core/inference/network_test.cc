#include <cmath>

#include "core/data/batches.h"
#include "core/inference/batch_queue.h"
#include "core/inference/calibration.h"
#include "core/inference/cpu/cpu_network.h"
#include "core/inference/cpu/storage_plan.h"
#include "core/model/architecture.h"
#include "core/model/export/onnx.h"
#include "core/model/graph_builder.h"
#include "core/model/graph_json.h"
#include "core/train/torch_module.h"
#include "core/train/trainer.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

struct Design {
  std::string name;
  std::string game;
  NetworkSettings settings;
};

Batch random_batch(const Model& model, int size) {
  std::vector<Sample> samples;
  for (int i = 0; i < size; ++i) {
    const Record record = random_game(*model.game, i);
    samples.push_back({record, std::min(5 + i, record.moves_size() - 1)});
  }
  return make_batch(samples, model, {}, nullptr);
}

class Networks : public testing::TestWithParam<Design> {
 protected:
  Model model = Model::untrained(game(GetParam().game), GetParam().settings, 1);
  // Not a power of two, so that inference takes it in several chunks.
  Batch batch = random_batch(model, 11);

  void expect_agreement(Precision precision, float tolerance) {
    const auto trainer = make_trainer(model.graph, model.weights, {.precision = precision});
    for (int i = 0; i < 5; ++i) trainer->step(batch, 0.01F);
    model.weights = trainer->weights();
    CpuNetwork network(std::make_shared<Model>(model), precision);
    const std::vector<float> outputs = network.evaluate(batch.inputs).numbers;
    const auto libtorch =
        make_backend(std::make_shared<Model>(model), precision, {.provider = &torch_module()});
    const std::vector<float> expected = libtorch->make_batch(8)->evaluate(batch.inputs).numbers;
    ASSERT_EQ(outputs.size(), expected.size());
    const float scale = std::ranges::max(expected) - std::ranges::min(expected);
    ASSERT_GT(scale, 0.1F);
    for (std::size_t i = 0; i < expected.size(); ++i)
      ASSERT_NEAR(outputs[i], expected[i], tolerance * scale) << i;
  }
};

TEST_P(Networks, OneDnnAgreesWithLibTorchInFp32) { expect_agreement(Precision::kFp32, 1e-4F); }

TEST_P(Networks, OneDnnAgreesWithLibTorchInBf16) {
  if (!has_native_bf16()) GTEST_SKIP() << "this processor has no bf16";
  expect_agreement(Precision::kBf16, 0.02F);
}

// The second model takes over the first one's tensors.
TEST_P(Networks, FoldedNormsAgreeWithThePlainPath) {
  for (const int seed : {1, 2}) {
    const auto shared = std::make_shared<Model>(model);
    shared->weights = with_noise(model.weights, seed);
    const RowSizes sizes = RowSizes::of(model, {});
    const auto folded = torch_module().backend(fuse(model.graph), shared->weights,
                                               {.uses_graphs = true}, Precision::kFp32, sizes);
    EXPECT_THAT(
        folded->make_batch(4)->evaluate(batch.inputs).numbers,
        testing::Pointwise(testing::FloatNear(1e-3),
                           CpuNetwork(shared, Precision::kFp32).evaluate(batch.inputs).numbers));
  }
}

TEST_P(Networks, StepsInFixedTensorsAreThePlainOnes) {
  const auto losses_on = [&](Device device) {
    const auto trainer = make_trainer(model.graph, model.weights,
                                      {.optimizer = OptimizerKind::kMuon, .device = device});
    std::vector<float> losses;
    for (const int size : {3, 11, 11, 5})
      losses.push_back(trainer->step(random_batch(model, size), 0.001F).policy);
    return losses;
  };
  EXPECT_THAT(losses_on({.uses_graphs = true}),
              testing::Pointwise(testing::FloatNear(1e-3), losses_on({})));
}

TEST_P(Networks, Int16StaysVeryNearFp32) {
  const auto shared = std::make_shared<Model>(model);
  CpuNetwork exact(shared, Precision::kFp32);
  CpuNetwork rough(shared, Precision::kInt16);
  ASSERT_EQ(rough.precision(), has_native_int8() ? Precision::kInt16 : Precision::kFp32);
  const std::vector<float> expected = exact.evaluate(batch.inputs).numbers;
  const std::vector<float> outputs = rough.evaluate(batch.inputs).numbers;
  const float scale = std::ranges::max(expected) - std::ranges::min(expected);
  for (std::size_t i = 0; i < expected.size(); ++i)
    ASSERT_NEAR(outputs[i], expected[i], 0.002F * scale) << i;
  EXPECT_EQ(std::ranges::equal(outputs, expected), !has_native_int8());
}

TEST_P(Networks, Int8StaysNearFp32) {
  const auto trainer = make_trainer(model.graph, model.weights, {});
  for (int i = 0; i < 5; ++i) trainer->step(batch, 0.003F);
  model.weights = trainer->weights();
  model.calibration = calibrate(model, random_positions(*model.game, kCalibrationPositions));
  EXPECT_GT(model.calibration->drift, 0);
  EXPECT_LT(model.calibration->drift, 0.02);
  const CpuNetwork network(std::make_shared<Model>(Model::parse(model.serialize(), *model.game)),
                           Precision::kInt8);
  EXPECT_EQ(network.precision(), has_native_int8() ? Precision::kInt8 : Precision::kFp32);
}

TEST_P(Networks, BothOptimisersLearnABatch) {
  for (const OptimizerKind optimizer : {OptimizerKind::kAdam, OptimizerKind::kMuon}) {
    const auto trainer = make_trainer(model.graph, model.weights, {.optimizer = optimizer});
    const Losses first = trainer->step(batch, 0.01F);
    Losses last;
    for (int i = 0; i < 80; ++i) last = trainer->step(batch, 0.01F);
    EXPECT_LT(last.policy, first.policy / 2) << name_of(optimizer);
    EXPECT_LT(last.value, first.value / 2) << name_of(optimizer);
    EXPECT_EQ(last.auxiliary < first.auxiliary, GetParam().settings.ownership)
        << name_of(optimizer);
  }
}

// After one step Adam's momentum is a tenth of the gradient.
TEST_P(Networks, OwnKernelsFindLibTorchsGradientsAndStatistics) {
  if (!has_native_int8()) GTEST_SKIP() << "this processor has no AVX2";
  // Two right kernels can disagree where a ReLU's input is within rounding of zero. This seed keeps
  // all such inputs 1e-5 away, while trained weights would differ from processor to processor.
  const Tensors weights = with_noise(model.weights, 13);
  const auto after_a_step = [&](const TrainerOptions& options) {
    const auto trainer = make_trainer(model.graph, weights, options);
    trainer->step(batch, 0);
    return trainer->state();
  };
  const Tensors expected = after_a_step({});
  for (const int threads : {1, 3}) {
    const Tensors found = after_a_step({.threads = threads, .own_kernels = true});
    EXPECT_FALSE(found == expected);
    for (const auto& [name, tensor] : expected) {
      const auto [least, most] = std::ranges::minmax(tensor.values);
      const float tolerance = 1e-3F * std::max(-least, most) + 1e-7F;
      ASSERT_THAT(found.at(name).values,
                  testing::Pointwise(testing::FloatNear(tolerance), tensor.values))
          << name;
    }
  }
}

TEST_P(Networks, AModelReadsBackAsItWasWritten) {
  const Model again = Model::parse(model.serialize(), *model.game);
  EXPECT_EQ(again.weights, model.weights);
  EXPECT_EQ(again.graph, model.graph);
  EXPECT_EQ(again.encoding, model.encoding);
  EXPECT_EQ(build_graph(again.properties.network.value(), model.encoding->layout()), model.graph);
}

// Files of earlier versions, and of other programs, do not state them.
TEST_P(Networks, TheLayersPurposesCanBeInferred) {
  Graph bare = model.graph;
  for (Layer& layer : bare.layers) layer.purpose = Purpose::kOutput;
  ASSERT_NE(bare, model.graph);
  bare.infer_purposes();
  EXPECT_EQ(bare, model.graph);
}

TEST_P(Networks, AnOnnxExportIsImportedWithTheSameOutputs) {
  const auto imported = std::make_shared<Model>(Model::read(to_onnx(model), *model.game));
  EXPECT_EQ(imported->encoding, model.encoding);
  CpuNetwork original(std::make_shared<Model>(model), Precision::kFp32);
  const std::vector<float> expected = original.evaluate(batch.inputs).numbers;
  EXPECT_THAT(CpuNetwork(imported, Precision::kFp32).evaluate(batch.inputs).numbers,
              testing::Pointwise(testing::FloatNear(1e-4), expected));
}

TEST_P(Networks, EveryConvolutionOfATrunkReadsInt8) {
  const FusedGraph graph = fuse(model.graph);
  const std::vector<Storage> storage = choose_storage(
      graph, Precision::kInt8, Calibration{std::vector(model.graph.layers.size(), 1.0F)});
  for (const FusedLayer& layer : graph.layers) {
    if (layer.op != Op::kConv || !layer.name.starts_with("block")) continue;
    EXPECT_EQ(storage[layer.from[0]].precision, Precision::kInt8) << layer.name;
  }
}

INSTANTIATE_TEST_SUITE_P(
    Designs, Networks,
    testing::Values(
        Design{"flat", "connect4", {.blocks = 2, .filters = 16, .value = ValueHead::kWdl}},
        Design{"pooled",
               "go5",
               {.blocks = 2,
                .filters = 16,
                .heads = HeadStyle::kPooled,
                .pool_every = 2,
                .ownership = true,
                .score = true}},
        Design{
            "squeeze_excitation",
            "go5",
            {.blocks = 2, .filters = 16, .block = BlockKind::kSqueezeExcitation, .pool_every = 2}},
        Design{
            "nested_bottleneck",
            "go5",
            {.blocks = 2, .filters = 32, .block = BlockKind::kNestedBottleneck, .pool_every = 2}},
        Design{"mish", "connect4", {.blocks = 1, .filters = 16, .activation = Activation::kMish}},
        Design{"silu",
               "connect4",
               {.blocks = 1, .filters = 16, .activation = Activation::kSilu, .pool_every = 1}},
        Design{"leela_zero",
               "go5",
               {.encoding = "classic", .blocks = 1, .filters = 16, .heads = HeadStyle::kLeelaZero}},
        Design{"chess_resnet", "chess", {.blocks = 1, .filters = 16}},
        Design{"cnn_gru",
               "chess",
               {.kind = NetworkKind::kCnnGru, .encoding = "factored", .blocks = 1, .filters = 16}}),
    [](const auto& each) { return each.param.name; });

// No architecture builds pre-activation blocks, and no pass was written for them.
TEST(Graph, ANewDesignTrainsAndRunsAsItIsWritten) {
  Model model = *tiny_model(game("connect4"));
  Graph& graph = model.graph = {};
  GraphBuilder ops(graph);
  LayerId x = graph.add({.name = "board", .shape = model.encoding->layout().inputs[0].shape});
  x = ops.conv("stem", x, 16, 3);
  for (const std::string name : {"first", "second"}) {
    const LayerId y = ops.activate(name, ops.norm(name + ".pre", x), Op::kRelu);
    x = ops.add(name, x, ops.conv(name, y, 16, 3));
  }
  x = ops.multiply("square", x, x);
  graph.heads = {
      {"policy", HeadKind::kPolicy, ops.dense("policy", x, model.encoding->layout().policy_size())},
      {"value", HeadKind::kValue, ops.dense("value", x, 1)}};
  model.randomize(1);
  const Batch batch = random_batch(model, 7);
  const auto trainer = make_trainer(graph, model.weights, {.own_kernels = has_native_int8()});
  const float first = trainer->step(batch, 0.003F).policy;
  for (int i = 0; i < 20; ++i) trainer->step(batch, 0.003F);
  EXPECT_LT(trainer->step(batch, 0.003F).policy, first / 2);

  model.weights = trainer->weights();
  model.calibration = calibrate(model, random_positions(*model.game, kCalibrationPositions));
  EXPECT_THAT(model.calibration->drift, testing::AllOf(testing::Gt(0), testing::Lt(0.05)));
  const auto shared = std::make_shared<Model>(Model::parse(model.serialize(), *model.game));
  const auto libtorch = make_backend(shared, Precision::kFp32, {.provider = &torch_module()});
  const std::vector<float> expected = libtorch->make_batch(8)->evaluate(batch.inputs).numbers;
  EXPECT_THAT(make_backend(shared, Precision::kFp32)->make_batch(4)->evaluate(batch.inputs).numbers,
              testing::Pointwise(testing::FloatNear(1e-3), expected));
}

TEST(Int8, IsNotUsedWhenItDriftsOrTheWeightsHaveChanged) {
  Model model = *tiny_model(game("connect4"));
  model.calibration = calibrate(model, random_positions(*model.game, 16));
  TensorFile edited = model.to_file();
  edited.tensors.begin()->second.values[0] += 1;
  EXPECT_FALSE(Model::from_file(edited, *model.game).calibration);
  model.calibration->drift = 0.2F;
  EXPECT_NE(CpuArithmetic::choose(model, Precision::kInt8).precision, Precision::kInt8);
}

TEST(Trainer, GoesOnFromItsStateAsIfNeverStopped) {
  const SharedModel model = tiny_model(game("connect4"));
  const Batch batch = random_batch(*model, 8);
  const TrainerOptions options{.optimizer = OptimizerKind::kMuon,
                               .weight_decay = 0.1F,
                               .average_steps = 10,
                               .own_kernels = has_native_int8()};
  const auto first = make_trainer(model->graph, model->weights, options);
  for (int i = 0; i < 30; ++i) first->step(batch, 0.01F);
  const auto second = make_trainer(model->graph, first->state(), options);
  first->step(batch, 0.01F);
  second->step(batch, 0.01F);
  EXPECT_TRUE(first->state() == second->state());
}

TEST(Model, DamageAndTheWrongGameAreRefused) {
  const Game& connect4 = game("connect4");
  Model model = *tiny_model(connect4);
  std::string bytes = model.serialize();
  EXPECT_THAT(complaint([&] { Model::parse(bytes, game("go9")); }),
              HasSubstr("for connect4, not go9"));
  EXPECT_THAT(complaint([&] { Model::parse(bytes.substr(0, bytes.size() - 9), connect4); }),
              HasSubstr("cut short"));
  EXPECT_THAT(complaint([&] { Model::parse("hello", connect4); }),
              HasSubstr("not a safetensors file"));
  bytes[bytes.size() - 100] ^= 1;
  EXPECT_THAT(complaint([&] { Model::parse(bytes, connect4); }), HasSubstr("checksum"));

  EXPECT_THAT(complaint([] { parse_graph(R"({"layers": [{"shape": [4e26, 1, 1]}]})"); }),
              HasSubstr("out of range"));
  TensorFile later = model.to_file();
  later.metadata["format_version"] = "4";
  EXPECT_THAT(complaint([&] { Model::parse(later.serialize(), connect4); }), HasSubstr("version"));
  model.weights.begin()->second.values[0] = NAN;
  EXPECT_THAT(complaint([&] { Model::parse(model.serialize(), connect4); }),
              HasSubstr("not finite"));
}

}  // namespace
}  // namespace ludus::test
