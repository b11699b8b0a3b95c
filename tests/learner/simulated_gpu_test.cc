#include "tests/support/simulated_gpu.h"

#include <fmt/core.h>

#include "actor/actor.h"
#include "cli/arguments/preset.h"
#include "core/run/checkpoint.h"
#include "core/util/text.h"
#include "core/util/threads.h"
#include "games/catalog.h"
#include "learner/learner.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

// The real actor and learner of go9, each on a simulated GPU. It prints how busy they keep those.
TEST(SimulatedGpu, StepsGoOnWhileModelsArePublished) {
  const Preset preset =
      cli::PresetArguments{.name = "go9",
                           .overrides = {"self_play.threads=1", "self_play.max_effort=1",
                                         "replay.reuse=20", "training.grow_steps=0"}}
          .load(shipped_games());
  const SimulatedGpu::Speed speed{100'000, Seconds(0.001), Seconds(0.01)};
  const SimulatedGpu actors_gpu(speed);
  const SimulatedGpu learners_gpu(speed);
  const RedisServer redis;
  const Scratch scratch;
  const RunFolder folder(scratch / "run");
  const Address stream = free_address();
  Monitor of_actor("actor", std::nullopt);
  Monitor of_learner("learner", std::nullopt);
  ThreadGroup roles;
  const auto role = [&](const SimulatedGpu& gpu, Monitor& monitor) {
    return Role{preset, shipped_games(), game("go9"), redis.address(),
                {},     gpu.device(),    monitor,     roles.token()};
  };
  roles.spawn([&](const std::stop_token&) {
    run_learner(role(learners_gpu, of_learner), {folder.root(), stream});
  });
  roles.spawn([&](const std::stop_token&) {
    run_actor(role(actors_gpu, of_actor), {.learner = stream, .linger = Seconds(0)});
  });

  ASSERT_TRUE(eventually([&] { return learners_gpu.training() > Seconds(1); }));
  const Stopwatch clock;
  const Seconds evaluating = actors_gpu.evaluating();
  const Seconds training = learners_gpu.training();
  const std::size_t models = folder.history().size();
  ASSERT_TRUE(eventually([&] { return folder.history().size() >= models + 5; }));
  std::cout << fmt::format(
      "Simulated: with {} games at once, self-play keeps its GPU {:.1f}% busy, and the learner "
      "spends {:.1f}% of its time outside its steps\n",
      split(of_actor.activity())[1], 100 * (actors_gpu.evaluating() - evaluating) / clock.elapsed(),
      100 - 100 * (learners_gpu.training() - training) / clock.elapsed());
  EXPECT_GT(of_actor.gauge("games_at_once", "The most positions that a batch can hold").Value(),
            preset.self_play.games_at_once);
  roles.stop();

  // Each model has the weights of its own step, though later steps were made while it was saved.
  const Checkpoint last = Checkpoint::load(folder, game("go9")).value();
  const Checkpoint before =
      Checkpoint::parse(content_of(folder.previous_checkpoint()), game("go9"));
  for (const Checkpoint* each : {&before, &last}) {
    EXPECT_EQ(each->progress.step(), each->model.step);
    EXPECT_NEAR(each->model.weights.at("value.bias").values[0] / 1e-4, each->model.step, 0.4);
    EXPECT_TRUE(each->model.calibration);
  }
  EXPECT_EQ(folder.status().saved_step(), last.model.step);
  EXPECT_EQ(Model::load(folder.latest_model(), game("go9")).weights, last.model.weights);
}

}  // namespace
}  // namespace ludus::test
