#include <atomic>
#include <cmath>

#include "core/train/choose_device.h"
#include "tests/support/fake_device.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

TEST(NoGpu, AskingForOneIsAClearErrorAndAutoIsTheProcessor) {
  EXPECT_FALSE(choose_device(DeviceChoice::kAuto).gpu);
  for (const char* command : {"train", "learner", "actor", "evaluator", "gateway"}) {
    const Finished result = run_ludus({command, "connect4", "--set", "device=cuda"});
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr("the device is"));
  }
}

TEST(GpuPrecision, AnOverflowInFp16IsRunAgainInFp32) {
  using testing::ElementsAre;
  std::vector<Precision> made;
  // Its outputs are 40,000 times the first input, in fp16 only up to the largest number there is.
  const FakeDevice gpu([&](const Tensors& /*weights*/, Precision precision) {
    made.push_back(precision);
    return [precision](const InferenceBatch& batch, int rows) {
      const float output = 40'000 * batch.inputs(0, 1)[0];
      std::ranges::fill(batch.outputs(rows),
                        precision == Precision::kFp16 && output > 65'504 ? INFINITY : output);
    };
  });
  const auto batch =
      make_backend(tiny_model(game("connect4")), Precision::kFp16, gpu.device())->make_batch(1);
  const auto output_for = [&](float input) {
    return batch->evaluate(std::vector(batch->sizes().input, input))[0].value[0];
  };
  EXPECT_EQ(output_for(1), 40'000);
  EXPECT_THAT(made, ElementsAre(Precision::kFp16));
  EXPECT_EQ(output_for(2), 80'000);
  EXPECT_EQ(output_for(3), 120'000);
  EXPECT_THAT(made, ElementsAre(Precision::kFp16, Precision::kFp32));
}

TEST(GpuPrecision, ATypeIsTheOneAskedForOrIsRefused) {
  const FakeDevice without_bf16(nullptr);
  const Device old_gpu = without_bf16.device();
  EXPECT_EQ(precision_on(old_gpu, Precision::kAuto), Precision::kFp16);
  EXPECT_EQ(precision_on(old_gpu, Precision::kFp32), Precision::kFp32);
  EXPECT_THAT(complaint([&] { precision_on(old_gpu, Precision::kBf16); }),
              HasSubstr("GPU has no bf16"));
  EXPECT_THAT(complaint([] { precision_on({}, Precision::kFp16); }),
              HasSubstr("processor has no fp16"));
  if (has_native_bf16()) return;
  EXPECT_THAT(complaint([] { precision_on({}, Precision::kBf16); }),
              HasSubstr("processor has no bf16"));
}

}  // namespace
}  // namespace ludus::test
