#include <csignal>

#include "core/train/nvidia_driver.h"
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
  const auto why = [](const NvidiaDriver& driver, int built = 13'020, int gpu = 0) {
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
}

TEST(GpuDriver, OneThatCannotServeEndsCudaAndIsReportedByAuto) {
  Roles roles;
  Roles::Member& strict = roles.start("actor", {"--set=device=cuda"}, fake_driver(13'000, 80));
  EXPECT_EQ(strict.process.wait(Seconds(120)), 2);
  EXPECT_THAT(content_of(strict.log), HasSubstr("no CUDA; install Ludus with pip"));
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

TEST(GpuDriver, PlayersLookForAGpuUnlessTheyAreToldOtherwise) {
  const auto looks_for_gpu = [](const std::string& player) {
    const Scratch scratch;
    Process analyze({{ludus_program(), "analyze", "--game", "connect4", "--player", player},
                     scratch / "log",
                     fake_driver(13'000, 90)});
    EXPECT_EQ(analyze.wait(Seconds(120)), 0);
    return contains(content_of(scratch / "log"), "using the CPU and not a GPU, because");
  };
  EXPECT_TRUE(looks_for_gpu("net:connect4,visits=4"));
  EXPECT_FALSE(looks_for_gpu("net:connect4,visits=4,device=cpu"));
  EXPECT_FALSE(looks_for_gpu("net:connect4,visits=4,precision=int8"));
}

}  // namespace
}  // namespace ludus::test
