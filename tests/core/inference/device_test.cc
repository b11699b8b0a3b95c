#include <atomic>

#include "core/data/batches.h"
#include "core/inference/batch_queue.h"
#include "core/inference/calibration.h"
#include "core/players/net_player.h"
#include "core/train/choose_device.h"
#include "core/train/torch_module.h"
#include "core/util/threads.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

// Gives two outputs for each input, slowly enough that requests pile up behind it.
class Doubler final : public Backend {
 public:
  explicit Doubler(std::atomic<std::size_t>& largest) : largest_(largest) {}

  std::span<const float> run(std::span<const float> inputs) override {
    if (inputs[0] < 0) throw std::runtime_error("negative");
    largest_ = std::max(largest_.load(), inputs.size());
    pause(Seconds(0.001), {});
    outputs_.clear();
    for (const float input : inputs) outputs_.insert(outputs_.end(), {input, -input});
    return outputs_;
  }

 private:
  std::atomic<std::size_t>& largest_;
  std::vector<float> outputs_;
};

TEST(BatchQueue, JoinsThreadsIntoBatchesAndGivesEachItsOwnAnswer) {
  std::atomic<std::size_t> largest = 0;
  BatchQueue shared(std::make_unique<Doubler>(largest));
  EXPECT_THROW(shared.run(std::vector{-1.0F}), std::runtime_error);
  in_parallel(8, [&](int thread) {
    const auto own = static_cast<float>(thread);
    for (int round = 0; round < 20 || largest <= 2; ++round)
      ASSERT_THAT(shared.run(std::vector{own, 9.0F}), testing::ElementsAre(own, -own, 9, -9));
  });
  EXPECT_GT(largest, 2);
}

TEST(NoGpu, AskingForOneIsAClearErrorAndAutoIsTheProcessor) {
  if (torch_module().gpus() > 0) GTEST_SKIP() << "this machine has a GPU";
  EXPECT_FALSE(choose_device("auto").gpu);
  for (const char* command : {"train", "learner", "actor", "evaluator", "gateway"}) {
    const Finished result = run_ludus({command, "connect4", "--set", "device=cuda"});
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr("the device is"));
  }
}

class Gpu : public testing::Test {
 protected:
  void SetUp() override {
    if (torch_module().gpus() == 0) GTEST_SKIP() << "this needs a GPU and the CUDA build";
  }

  Device device{0, &torch_module()};
  const Game& connect4 = game("connect4");
  SharedModel model = tiny_model(connect4);
};

TEST_F(Gpu, BothPrecisionsStayNearTheProcessor) {
  const std::vector<float> inputs = encode_all(*model->encoding, random_positions(connect4, 50));
  const auto outputs_on = [&](Device where, Precision precision) {
    const auto backend = make_backend(model, precision, where);
    const std::span<const float> outputs = backend->run(inputs);
    return std::vector(outputs.begin(), outputs.end());
  };
  EXPECT_THAT(outputs_on(device, Precision::kInt8),
              testing::Pointwise(testing::FloatNear(0.02), outputs_on({}, Precision::kFp32)));
  // TF32 would be further off than this.
  EXPECT_THAT(outputs_on(device, Precision::kFp32),
              testing::Pointwise(testing::FloatNear(2e-5), outputs_on({}, Precision::kFp32)));
}

TEST_F(Gpu, StepsInFp32GiveTheProcessorsLosses) {
  Shard part;
  for (int seed = 0; seed < 16; ++seed) part.samples.push_back({random_game(connect4, seed), 6});
  const auto losses_on = [&](Device where) {
    const auto trainer =
        make_trainer(model->graph, model->weights, {.muon = true, .device = where});
    std::vector<float> losses(5);
    for (float& loss : losses)
      loss = trainer->step(prepare_batch(part, *model, {}, where), 0.01F).policy;
    return losses;
  };
  EXPECT_THAT(losses_on(device), testing::Pointwise(testing::FloatNear(1e-3), losses_on({})));
}

TEST_F(Gpu, SeveralThreadsSearchWithIt) {
  NetPlayer player(model, {.precision = Precision::kInt8, .threads = 4, .device = device}, {{400}});
  const auto state = position("connect4", "12121");
  EXPECT_EQ(state->name_of(player.think({state.get()}, {}).move()), "1");
}

TEST_F(Gpu, MixedPrecisionLearnsAnUploadedBatch) {
  Shard part;
  for (int seed = 0; seed < 16; ++seed) part.samples.push_back({random_game(connect4, seed), 6});
  const Batch batch = prepare_batch(part, *model, {}, device);
  const auto trainer =
      make_trainer(model->graph, model->weights,
                   {.precision = Precision::kBf16, .device = device, .losses_lag = true});
  const float first = trainer->step(batch, 0.01F).policy;
  for (int i = 0; i < 80; ++i) trainer->step(batch, 0.01F);
  EXPECT_LT(trainer->step(batch, 0.01F).policy, first / 2);
}

TEST(Builds, ARunMovesBetweenTheDefaultOneAndThatWithCuda) {
  if (!torch_module().has_cuda()) GTEST_SKIP() << "scripts/test-cuda runs this";
  const Path plain = ludus_program().parent_path().parent_path() / "build/ludus";
  const Scratch scratch;
  const Path preset = scratch.write("quick.toml", kQuickPreset);
  int steps = 0;
  int promotions = 0;
  for (const auto& [program, more] : {std::pair(plain, 5), {ludus_program(), 400}, {plain, 25}}) {
    const Finished result =
        run_program({program, "train", preset, "--dir", scratch / "run", "--grpc", "127.0.0.1:0",
                     "--json", "--set", "training.steps=" + std::to_string(steps + more)});
    ASSERT_EQ(result.status, 0) << result.err;
    if (steps > 0) {
      EXPECT_THAT(content_of(scratch / "run/logs/learner.log"),
                  HasSubstr("resuming at step " + std::to_string(steps)));
    }
    steps += more;
    EXPECT_EQ(result.json()["step"], steps);
    if (program != plain) {
      EXPECT_GT(result.json()["promotions"], promotions);
    }
    promotions = result.json()["promotions"];
  }
}

}  // namespace
}  // namespace ludus::test
