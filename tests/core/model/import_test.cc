#include "core/inference/calibration.h"
#include "core/inference/cpu/cpu_network.h"
#include "core/model/export/onnx.h"
#include "core/util/text.h"
#include "games/go/leela_zero.h"
#include "tests/support/katago_network.h"
#include "tests/support/processes.h"

// scripts/test-katago compares the outputs of real networks with KataGo's own.
namespace ludus::test {
namespace {

std::vector<float> outputs_of(const Model& model) {
  CpuNetwork network(std::make_shared<Model>(model), Precision::kFp32);
  return network.evaluate(encode_all(*model.encoding, random_positions(*model.game, 3))).numbers;
}

std::string refusal_of(const std::string& bytes, const char* name = "go9") {
  return complaint([&] { Model::read(bytes, game(name)); });
}

TEST(Import, EveryVersionOfKataGosFormatReadsAlikeAsTextAndBinary) {
  for (int version = 8; version <= 16; ++version) {
    const Model binary = Model::read(KataGoNetwork{.version = version}.bytes(), game("go9"));
    const std::string text = KataGoNetwork{.version = version, .binary = false}.bytes();
    EXPECT_EQ(Model::read(text, game("go9")).weights, binary.weights) << version;
    EXPECT_EQ(Model::read(replace_all(text, "\n", "\r\n"), game("go9")).weights, binary.weights);
    EXPECT_EQ(outputs_of(Model::parse(binary.serialize(), game("go9"))), outputs_of(binary));
  }
}

TEST(Import, WhatIsNotSupportedIsRefusedByName) {
  EXPECT_THAT(refusal_of(KataGoNetwork{.blocks = {"transformer_block"}}.bytes()),
              HasSubstr("operation 'transformer_block'"));
  EXPECT_THAT(refusal_of(KataGoNetwork{.activation = "ACTIVATION_GELU"}.bytes()),
              HasSubstr("operation 'ACTIVATION_GELU'"));
  EXPECT_THAT(refusal_of(KataGoNetwork{.version = 17}.bytes()), HasSubstr("version 17"));
  EXPECT_THAT(refusal_of(KataGoNetwork().bytes(), "chess"), HasSubstr("for Go, not chess"));
  EXPECT_THAT(refusal_of(replace_all(to_onnx(*tiny_model(game("go9"))), "Relu", "Selu")),
              HasSubstr("operation 'Selu'"));
}

TEST(Import, AFileThatIsCutAnywhereIsRefused) {
  for (const std::string& whole : {KataGoNetwork().bytes(), to_onnx(*tiny_model(game("go9")))}) {
    for (std::size_t size = 0; size < whole.size() - 200; size += whole.size() / 50)
      EXPECT_NE(refusal_of(whole.substr(0, size)), "") << size;
  }
}

TEST(Import, ALeelaZeroExportIsImportedWithTheSameOutputs) {
  Model model = Model::untrained(
      game("go19"),
      {.encoding = "leela-zero", .blocks = 1, .filters = 8, .heads = HeadStyle::kLeelaZero}, 1);
  model.weights = with_noise(model.weights, 1);
  const std::string text = go::to_leela_zero(model);
  EXPECT_THAT(outputs_of(Model::read(text, game("go19"))),
              testing::Pointwise(testing::FloatNear(1e-3), outputs_of(model)));
  EXPECT_THAT(refusal_of(text), HasSubstr("network for go9"));
}

TEST(Import, OnlyAModelWithoutADenseLayerOverTheBoardPlaysOtherSizes) {
  const std::string pooled =
      Model::untrained(game("go9"), {.blocks = 1, .filters = 8, .heads = HeadStyle::kPooled}, 1)
          .serialize();
  EXPECT_EQ(outputs_of(Model::read(pooled, game("go13"))).size(), 3 * (169 + 1 + 1));
  const std::string flat =
      Model::untrained(game("go9"), {.blocks = 1, .filters = 8, .heads = HeadStyle::kFlat}, 1)
          .serialize();
  EXPECT_THAT(refusal_of(flat, "go13"), HasSubstr("for go9, not go13"));
}

TEST(Import, TheCommandWritesAModelThatPlaysAsTheFileDoes) {
  const Scratch folder;
  const Path plain = folder.write("network.bin", KataGoNetwork().bytes());
  const Path packed = folder.write("network.bin.gz", run_program({"gzip", "-c", plain}).out);
  const nlohmann::json made =
      run_ludus({"import", packed, "-o", folder / "model", "--game", "go7", "--json"}).json();
  EXPECT_EQ(made["format"], "katago");
  EXPECT_EQ(made["game"], "go7");
  EXPECT_GT(made["parameters"], 10'000);
  const auto candidates = [](const Path& model) {
    return run_ludus({"analyze", "--game", "go13", "--json", "--player",
                      "net:" + model.string() + ",visits=20"})
        .json()["candidates"];
  };
  EXPECT_EQ(candidates(folder / "model"), candidates(packed));
  const Path cut = folder.write("cut.gz", content_of(packed).substr(0, 5000));
  const Finished refused = run_ludus({"import", cut, "-o", folder / "none"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("cut.gz: it is damaged or cut short"));
}

}  // namespace
}  // namespace ludus::test
