#include <atomic>
#include <cmath>

#include "core/inference/batch_queue.h"
#include "core/train/choose_device.h"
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
  EXPECT_FALSE(choose_device("auto").gpu);
  for (const char* command : {"train", "learner", "actor", "evaluator", "gateway"}) {
    const Finished result = run_ludus({command, "connect4", "--set", "device=cuda"});
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr("the device is"));
  }
}

// Its networks give their input times 40,000, in fp16 only up to the largest number that it has.
class Amplifiers final : public BackendProvider {
 public:
  bool supports(Precision precision, Device /*device*/) const override {
    return precision != Precision::kBf16;
  }

  std::unique_ptr<Backend> backend(const FusedGraph& /*graph*/, const Tensors& /*weights*/,
                                   Device /*device*/, Precision precision,
                                   ExtraHeads /*extra*/) const override {
    made.push_back(precision);
    return std::make_unique<Amplifier>(precision == Precision::kFp16 ? 65'504 : INFINITY);
  }

  mutable std::vector<Precision> made;

 private:
  class Amplifier final : public Backend {
   public:
    explicit Amplifier(float largest) : largest_(largest) {}

    std::span<const float> run(std::span<const float> inputs) override {
      output_ = 40'000 * inputs[0] > largest_ ? INFINITY : 40'000 * inputs[0];
      return {&output_, 1};
    }

   private:
    float largest_;
    float output_ = 0;
  };
};

TEST(GpuPrecision, AnOverflowInFp16IsRunAgainInFp32) {
  using testing::ElementsAre;
  const Amplifiers provider;
  const auto backend = make_backend(tiny_model(game("connect4")), Precision::kFp16, {0, &provider});
  EXPECT_EQ(backend->run(std::vector{1.0F})[0], 40'000);
  EXPECT_THAT(provider.made, ElementsAre(Precision::kFp16));
  EXPECT_EQ(backend->run(std::vector{2.0F})[0], 80'000);
  EXPECT_EQ(backend->run(std::vector{3.0F})[0], 120'000);
  EXPECT_THAT(provider.made, ElementsAre(Precision::kFp16, Precision::kFp32));
}

TEST(GpuPrecision, ATypeIsTheOneAskedForOrIsRefused) {
  const Amplifiers without_bf16;
  const Device old_gpu{0, &without_bf16};
  EXPECT_EQ(parse_precision("auto", old_gpu), Precision::kFp16);
  EXPECT_EQ(parse_precision("fp32", old_gpu), Precision::kFp32);
  EXPECT_THAT(complaint([&] { parse_precision("bf16", old_gpu); }), HasSubstr("GPU has no bf16"));
  EXPECT_THAT(complaint([] { parse_precision("fp16", {}); }), HasSubstr("processor has no fp16"));
  if (has_native_bf16()) return;
  EXPECT_THAT(complaint([] { parse_precision("bf16", {}); }), HasSubstr("processor has no bf16"));
}

}  // namespace
}  // namespace ludus::test
