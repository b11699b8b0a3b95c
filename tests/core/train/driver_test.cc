#include <csignal>

#include "core/inference/precision.h"
#include "core/train/nvidia_driver.h"
#include "core/train/torch_module.h"
#include "core/util/text.h"
#include "tests/support/roles.h"

namespace ludus::test {
namespace {

Roles::Environment fake_driver(int cuda_version, int capability) {
  return {{"LD_LIBRARY_PATH", own_executable().parent_path() / "fake-driver"},
          {"FAKE_CUDA_VERSION", std::to_string(cuda_version)},
          {"FAKE_CAPABILITY", std::to_string(capability)}};
}

TEST(GpuDriver, EachObstacleIsNamed) {
  const auto why = [](const std::optional<NvidiaDriver>& driver, int built = 13'020, int gpu = 0) {
    return why_unusable(driver, built, gpu).value_or("usable");
  };
  const NvidiaDriver turing{13'000, {{"T4", "a", 75}}};
  const NvidiaDriver volta{13'000, {{"V100", "b", 70}}};
  EXPECT_EQ(why(turing), "usable");
  EXPECT_EQ(why(volta, 12'080), "usable");
  EXPECT_THAT(why(volta), HasSubstr("V100 has compute capability 7.0, and CUDA 13 needs 7.5"));
  EXPECT_THAT(why(NvidiaDriver{12'040, turing.gpus}), HasSubstr("CUDA 12.4"));
  EXPECT_THAT(why(NvidiaDriver{12'040, turing.gpus}), HasSubstr("driver 580"));
  EXPECT_THAT(why(turing, 13'020, 1), HasSubstr("no GPU 1"));
  EXPECT_THAT(why(turing, 0), HasSubstr("no CUDA"));
  EXPECT_THAT(why(std::nullopt), HasSubstr("libcuda.so.1"));
}

TEST(GpuDriver, OneThatCannotServeEndsCudaAndIsReportedByAuto) {
  const bool has_cuda = torch_module().has_cuda();
  Roles roles;
  for (const auto& [driver, cause] :
       {std::pair(fake_driver(11'080, 80), "install driver"),
        {fake_driver(13'000, 35), "Fake GPU has compute capability 3.5"}}) {
    Roles::Member& strict = roles.start("actor", {"--set=device=cuda"}, driver);
    EXPECT_EQ(strict.process.wait(Seconds(120)), 2);
    EXPECT_THAT(content_of(strict.log), HasSubstr(has_cuda ? cause : "no CUDA"));
  }
  const Roles::Member& lenient = roles.start("evaluator", {}, fake_driver(11'080, 80));
  ASSERT_TRUE(eventually([&] { return contains(content_of(lenient.log), "running on the CPU"); }));
  EXPECT_THAT(content_of(lenient.log), HasSubstr("using the CPU and not a GPU, because"));
}

TEST(GpuDriver, ItsThreadsDoNotTakeTheSignalThatStopsTraining) {
  const Scratch scratch;
  Process train({{ludus_program(), "train", scratch.write("quick.toml", kQuickPreset), "--dir",
                  scratch / "run", "--grpc", "127.0.0.1:0", "--http", "127.0.0.1:0"},
                 scratch / "log",
                 fake_driver(11'080, 80)});
  ASSERT_TRUE(eventually([&] { return exists(scratch / "run/latest.safetensors"); }));
  EXPECT_EQ(train.stop(Seconds(120)), 0) << content_of(scratch / "log");
}

TEST(GpuPrecision, Bf16DoesNotDependOnTheCpu) {
  EXPECT_EQ(parse_precision("bf16", {.gpu = 0}), Precision::kBf16);
  if (has_native_bf16()) return;
  EXPECT_THAT(complaint([] { parse_precision("bf16", {}); }), HasSubstr("no bf16"));
}

}  // namespace
}  // namespace ludus::test
