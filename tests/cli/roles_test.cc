#include "tests/support/roles.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "core/cluster/monitor.h"
#include "core/util/text.h"
#include "core/util/threads.h"

// What a role needs from its command line in order to live in a pod.
namespace ludus::test {
namespace {

bool logs(const Roles::Member& member, const char* text) {
  return eventually([&] { return contains(content_of(member.log), text); });
}

TEST(Pod, AFileOfOverridesHasTheLastWordAndTheLearnerRecordsIt) {
  Roles roles;
  const Scratch scratch;
  const Path file = scratch.write("overrides.toml", "\xef\xbb\xbf[training]\r\nbatch = 48\r\n");
  Roles::Member& learner =
      roles.start("learner", {"--overrides", file, "--set=training.batch=16", "--set=seed=7"});
  ASSERT_TRUE(eventually([&] { return exists(roles.folder().latest_model()); }));
  EXPECT_THAT(content_of(roles.folder().resolved_preset()),
              testing::AllOf(HasSubstr("batch = 48"), HasSubstr("seed = 7")));
  EXPECT_THAT(content_of(learner.log), HasSubstr("running on "));

  scratch.write("overrides.toml", "\ntraining.bach = 1\n");
  EXPECT_THAT(run_ludus({"actor", "connect4", "--overrides", file}).err,
              HasSubstr("overrides.toml:2: unknown setting"));
  EXPECT_EQ(run_ludus({"actor", "connect4", "--overrides", scratch / "none"}).status, 2);
}

TEST(Pod, ARunWithItsOwnNameGoesOnUnderAPresetOfAnotherName) {
  Roles roles;
  Roles::Member& first = roles.start("learner");
  ASSERT_TRUE(eventually([&] { return exists(roles.folder().latest_model()); }));
  ASSERT_EQ(first.process.stop(Seconds(120)), 0);
  EXPECT_TRUE(logs(roles.start("learner", {"--set=name=mine"}), "resuming at step"));
}

TEST(Pod, AnActorReadsNoRecordsUntilItIsToldThatAllAreThere) {
  Roles roles;
  const Scratch volume;
  volume.write("a.txt", "4453\n");
  const Roles::Member& actor = roles.start(
      "actor",
      {"--set=records.share=0.5", "--records", volume.path(), "--wait-for", volume / "complete"});
  roles.start("learner", {"--set=records.share=0.5"});
  ASSERT_TRUE(logs(actor, "complete, which says"));
  volume.write("b.txt", "1234\n");
  volume.write("complete", "");
  EXPECT_TRUE(logs(actor, "sent all 2 games from records\n"));
}

TEST(Pod, TrainingWaitsForEveryActorThatHasBegunToSendRecords) {
  Roles roles;
  const Scratch volume;
  const Path pipe = volume / "pipe";
  ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
  const auto start = [&](const char* role, std::vector<std::string> more) -> Roles::Member& {
    more.insert(more.end(), {"--set=records.share=1", "--set=replay.held_out=0.3"});
    return roles.start(role, more);
  };
  std::string games;
  for (int seed = 0; seed < 2000; ++seed)
    games += "connect4: " + moves_of(random_game(game("connect4"), seed)) + '\n';
  const Roles::Member& learner = start("learner", {});
  std::optional<File> writer(std::in_place, pipe, O_RDWR);
  const Roles::Member& slow = start("actor", {"--records", pipe});
  writer->write(games);
  ASSERT_TRUE(eventually([&] { return slow.metric("games_acknowledged_total") > 100; }));
  ASSERT_TRUE(logs(start("actor", {"--records", volume.write("few.txt", "4453\n")}), "sent all"));
  pause(Seconds(2), {});
  EXPECT_FALSE(exists(roles.folder().latest_model())) << content_of(learner.log);
  writer.reset();
  EXPECT_TRUE(eventually([&] { return exists(roles.folder().latest_model()); }));
}

TEST(Pod, AStoppedActorLingersUntilANewLearnerHasItsGames) {
  Roles roles;
  Roles::Member& learner = roles.start("learner");
  Roles::Member& actor = roles.start("actor", {"--linger=10m"});
  ASSERT_TRUE(eventually([&] { return actor.metric("games_acknowledged_total") > 0; }));
  ASSERT_EQ(learner.process.stop(Seconds(120)), 0);
  ASSERT_TRUE(logs(actor, "waiting for the learner"));
  kill(actor.process.id(), SIGTERM);
  EXPECT_EQ(actor.process.wait(Seconds(5.5)), std::nullopt);
  roles.start("learner");
  EXPECT_EQ(actor.process.wait(Seconds(300)), 0);
  EXPECT_THAT(content_of(actor.log), testing::Not(HasSubstr("has not acknowledged")));
}

TEST(Pod, TheLogEndsOnWhatARoleIsDoingNow) {
  const Scratch scratch;
  const Path log = scratch.write("log", "");
  const auto ends_on = [&](const char* line) {
    return eventually([&] { return content_of(log).ends_with(line); });
  };
  const int own_stderr = dup(STDERR_FILENO);
  const int file = open(log.c_str(), O_WRONLY);
  dup2(file, STDERR_FILENO);
  Monitor monitor("test", std::nullopt);
  monitor.waiting("waiting for Redis");
  EXPECT_TRUE(ends_on("waiting for Redis\n"));
  monitor.working("playing");
  EXPECT_TRUE(ends_on("playing\n"));
  dup2(own_stderr, STDERR_FILENO);
  close(own_stderr);
  close(file);
}

}  // namespace
}  // namespace ludus::test
