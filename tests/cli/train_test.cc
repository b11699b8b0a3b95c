#include <fcntl.h>
#include <grpcpp/create_channel.h>
#include <sys/stat.h>

#include <csignal>

#include "cli/runs/run_summary.h"
#include "core/cluster/game_sender.h"
#include "core/cluster/monitor.h"
#include "core/data/game_log.h"
#include "core/model/architecture.h"
#include "core/records/reader.h"
#include "core/run/checkpoint.h"
#include "core/util/text.h"
#include "core/util/threads.h"
#include "games/catalog.h"
#include "ludus/v1/play.grpc.pb.h"
#include "tests/support/katago_network.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

using Id = std::pair<std::uint64_t, std::uint64_t>;

class Train : public testing::Test {
 protected:
  void TearDown() override {
    if (!HasFailure() || !exists(folder.root() / "logs")) return;
    for (const auto& log : std::filesystem::directory_iterator(folder.root() / "logs"))
      std::cout << log << '\n' << content_of(log);
  }

  std::vector<std::string> arguments(std::vector<std::string> more = {}) const {
    more.insert(more.begin(), {ludus_program(), "train", preset, "--dir", folder.root(), "--grpc",
                               "127.0.0.1:0"});
    return more;
  }

  void start(const std::vector<std::string>& more = {}) {
    remove(folder.root() / "cluster.json");
    train.emplace(Launch{arguments(more), scratch / "train.log"});
    ASSERT_TRUE(eventually([&] { return exists(folder.root() / "cluster.json"); }));
  }

  nlohmann::json cluster() const {
    return nlohmann::json::parse(content_of(folder.root() / "cluster.json"));
  }
  pid_t pid_of(const std::string& member) const { return cluster()["processes"][member]["pid"]; }
  cli::RunSummary summary() const { return cli::RunSummary(folder); }

  double metric(const std::string& role, const std::string& name) const {
    const std::string page =
        fetch_page(Address::parse(cluster()["processes"][role]["metrics"].get<std::string>()),
                   "/metrics")
            .value_or("");
    const std::string label = "\nludus_" + role + '_' + name + ' ';
    return contains(page, label) ? std::stod(page.substr(page.find(label) + label.size())) : -1;
  }

  bool gateway_answers() const {
    v1::ChooseMoveRequest request;
    request.mutable_position()->set_game("connect4");
    v1::ChooseMoveResponse response;
    grpc::ClientContext context;
    return v1::PlayService::NewStub(
               grpc::CreateChannel(cluster()["gateway"], grpc::InsecureChannelCredentials()))
        ->ChooseMove(&context, request, &response)
        .ok();
  }

  // Games arrive, steps are made, verdicts are given and moves are served.
  bool goes_on() const {
    const cli::RunSummary before = summary();
    return eventually([&] {
      const cli::RunSummary now = summary();
      return now.status.games() > before.status.games() + 20 &&
             now.status.progress().step() > before.status.progress().step() &&
             now.verdicts.size() > before.verdicts.size() && gateway_answers();
    });
  }

  std::map<Id, int> stored_ids() const {
    std::map<Id, int> copies;
    GameLog(folder.game_log(), GameLog::Access::kRead)
        .scan(0, [&](const Record& record, auto /*location*/) {
          ++copies[{record.id().stream(), record.id().sequence()}];
        });
    return copies;
  }

  static bool is_gone(pid_t pid) {
    std::error_code error;
    return std::filesystem::read_symlink("/proc/" + std::to_string(pid) + "/exe", error).empty();
  }

  Scratch scratch;
  Path preset = scratch.write("quick.toml", kQuickPreset);
  RunFolder folder{scratch / "a run"};
  std::optional<Process> train;
};

TEST_F(Train, LearnsPromotesServesStopsCleanlyAndResumes) {
  start();
  ASSERT_TRUE(eventually(
      [&] { return summary().promotions() > 0 && metric("gateway", "model_step") > 0; }));
  EXPECT_TRUE(gateway_answers());
  for (const char* role : {"actor", "learner", "evaluator", "gateway"})
    EXPECT_GT(metric(role, "start_time_seconds"), 0) << role;
  EXPECT_EQ(run_ludus({"status", folder.root(), "--json"}).json()["running"], true);

  const nlohmann::json processes = cluster()["processes"];
  kill(train->id(), SIGINT);
  EXPECT_EQ(train->wait(Seconds(120)), 0);
  for (const auto& process : processes) EXPECT_TRUE(is_gone(process["pid"]));
  const auto stopped = run_ludus({"status", folder.root(), "--json"}).json();
  EXPECT_EQ(stopped["running"], false);
  EXPECT_EQ(stopped["best"]["elo_zero"], "random");
  EXPECT_TRUE(stopped["best"].contains("outcome_kept"));
  EXPECT_EQ(stopped["games"], stored_ids().size());
  EXPECT_EQ(stopped["step"], Model::load(folder.latest_model(), game("connect4")).step);
  EXPECT_EQ(run_ludus({"inspect", folder.root(), "--json"}).json()["usable"], stopped["games"]);

  const int goal = stopped["step"].get<int>() + 30;
  const auto resumed =
      run_program(arguments({"--set", "training.steps=" + std::to_string(goal), "--json"})).json();
  EXPECT_EQ(resumed["step"], goal);
  EXPECT_EQ(resumed["last_verdict"]["step"], goal);
  EXPECT_GE(resumed["promotions"], stopped["promotions"]);
  EXPECT_THAT(content_of(folder.root() / "logs/learner.log"),
              HasSubstr("resuming at step " + stopped["step"].dump()));
}

TEST_F(Train, KillingEachRoleLosesNoAcknowledgedGameAndStoresNoneTwice) {
  start();
  // A second actor, whose every receipt the test sees, sends games all the way through.
  GameSender witness(Address::parse(cluster()["learner"].get<std::string>()),
                     {.resend_after = Seconds(0.2)});
  std::uint64_t sent = 0;
  ThreadGroup link;
  link.spawn([&](const std::stop_token& stop) { witness.pump(stop); });
  ThreadGroup source;
  source.spawn([&](const std::stop_token& stop) {
    while (pause(Seconds(0.02), stop)) witness.send(random_game(game("connect4"), sent++), stop);
  });

  double acknowledged_to_actors = 0;
  // The actor goes first: just after a learner's death it holds games that were never acknowledged,
  // and those die with it.
  for (const std::string victim :
       {"actor", "learner", "evaluator", "gateway", "redis", "learner"}) {
    ASSERT_TRUE(goes_on()) << "before killing the " << victim;
    if (victim == "actor") {
      ASSERT_TRUE(eventually([&] { return metric("actor", "games_acknowledged_total") > 0; }));
      acknowledged_to_actors += metric("actor", "games_acknowledged_total");
    }
    const pid_t pid = pid_of(victim);
    kill(pid, SIGKILL);
    ASSERT_TRUE(eventually([&] { return pid_of(victim) != pid; }));
  }
  ASSERT_TRUE(goes_on());
  source.stop();
  ASSERT_TRUE(witness.drain(Seconds(120)));
  ASSERT_TRUE(eventually([&] { return metric("actor", "games_unacknowledged") == 0; }));
  acknowledged_to_actors += metric("actor", "games_acknowledged_total");
  EXPECT_EQ(train->stop(Seconds(120)), 0);

  const std::map<Id, int> stored = stored_ids();
  std::map<std::uint64_t, std::uint64_t> games_in_stream;
  for (const auto& [id, copies] : stored) {
    EXPECT_EQ(copies, 1);
    // Every actor counts up from 0, so a lost game would leave a gap.
    ASSERT_EQ(id.second, games_in_stream[id.first]++);
  }
  EXPECT_EQ(games_in_stream.size(), 3);
  EXPECT_EQ(games_in_stream[1], sent);
  EXPECT_GE(stored.size() - sent, acknowledged_to_actors);
}

TEST_F(Train, ALearnerThatIsKilledAgainAndAgainIsGivenUp) {
  start({"--set=replay.start_positions=1000000000", "--set=self_play.visits=10000"});
  for (int kills = 1; kills < 6; ++kills) {
    const pid_t killed = pid_of("learner");
    kill(killed, SIGKILL);
    ASSERT_TRUE(eventually([&] { return pid_of("learner") != killed; }));
  }
  kill(pid_of("learner"), SIGKILL);
  EXPECT_EQ(train->wait(Seconds(60)), 1);
  EXPECT_THAT(content_of(scratch / "train.log"),
              testing::AllOf(HasSubstr("starts again in"), HasSubstr("for want of memory")));
}

// Opening a pipe waits for its reader, so the learner cannot save until the test lets it.
TEST_F(Train, CtrlCWaitsForALearnerThatIsSlowToSave) {
  start();
  ASSERT_TRUE(goes_on());
  const Path history = folder.root() / "history.jsonl";
  ASSERT_TRUE(eventually([&] { return remove(history), mkfifo(history.c_str(), 0600) == 0; }));
  kill(train->id(), SIGINT);
  EXPECT_EQ(train->wait(Seconds(40)), std::nullopt);
  const File reader(history, O_RDONLY | O_NONBLOCK);
  remove(history);
  EXPECT_TRUE(train->wait(Seconds(120)));
}

TEST_F(Train, AStepThatWasNotSavedIsNotReported) {
  start({"--set=training.publish_steps=1000000"});
  ASSERT_TRUE(eventually(
      [&] { return summary().status.progress().step() > 0 && summary().status.has_disk(); }));
  const pid_t learner = pid_of("learner");
  kill(learner, SIGSTOP);
  kill(train->id(), SIGINT);
  ASSERT_TRUE(eventually([&] { return contains(content_of(scratch / "train.log"), "Stopping"); }));
  kill(learner, SIGKILL);
  EXPECT_EQ(train->wait(Seconds(120)), 1);
  EXPECT_THAT(content_of(scratch / "train.log"),
              testing::AllOf(HasSubstr("games, step 0,"), HasSubstr("resumes at step 0"),
                             HasSubstr("fills the disk in")));
}

TEST_F(Train, AKilledSupervisorLeavesNoProcessBehind) {
  start();
  const nlohmann::json processes = cluster()["processes"];
  kill(train->id(), SIGKILL);
  for (const auto& process : processes)
    EXPECT_TRUE(eventually([&] { return is_gone(process["pid"]); }));
}

TEST_F(Train, StartsFromAModelThatShipsByItsName) {
  const Finished run = run_program(arguments({"--from", "connect4", "--for", "3s"}));
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.err, testing::ContainsRegex("network.filters = [0-9]+, not 8"));
  ASSERT_EQ(run_program(arguments({"--for", "2s"})).status, 0);
  ASSERT_EQ(run_ludus({"init", folder.root() / "resolved.toml", "-o", scratch / "new"}).status, 0);
  EXPECT_EQ(Model::load(scratch / "new", game("connect4")).graph,
            Model::load("connect4", game("connect4")).graph);
  EXPECT_EQ(Model::load(folder.latest_model(), game("connect4")).graph,
            Model::load("connect4", game("connect4")).graph);
}

TEST_F(Train, ATeacherCorrectsTheMovesOfTheModelInTraining) {
  start({"--set", "self_play.teacher=alphabeta,depth=2", "--set", "self_play.student_moves=1"});
  ASSERT_TRUE(eventually([&] { return summary().status.games() > 0; }));
  // The record has a policy only where the move that was played is not the teacher's.
  EXPECT_TRUE(eventually([&] {
    int corrections = 0;
    GameLog(folder.game_log(), GameLog::Access::kRead)
        .scan(0, [&](const Record& record, auto /*location*/) {
          corrections += record.search().policy_moves_size();
        });
    return corrections > 0;
  }));
}

TEST_F(Train, AnImportedNetworkIsFineTunedOnAnotherBoardByATeacherThatIsCredited) {
  const std::string network = scratch.write("network.bin", KataGoNetwork().bytes());
  const Finished run = run_program(
      arguments({"--from", network, "--set=game=go5", "--set=training.steps=30",
                 "--set=self_play.teacher=net:" + network + ",visits=0", "--set=gate.anchors=[]",
                 "--set=gate.solved_positions=0", "--set=gate.games=20"}));
  ASSERT_EQ(run.status, 0) << run.err;
  const Model trained = Model::load(folder.latest_model(), game("go5"));
  const Model original = Model::load(network, game("go5"));
  EXPECT_EQ(trained.teacher, "net:network.bin,visits=0");
  EXPECT_EQ(trained.imported_from, "KataGo tiny");
  EXPECT_NE(trained.weights.at("stem.weight"), original.weights.at("stem.weight"));
  EXPECT_THAT(
      trained.weights.at("trunk.norm.mean").values,
      testing::Pointwise(testing::FloatNear(1e-5), original.weights.at("trunk.norm.mean").values));
  EXPECT_GT(summary().verdicts.size(), 1);
}

TEST_F(Train, ATimedRunEndsByItselfWithBothModels) {
  const Finished result = run_program(arguments({"--for", "5s"}));
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_THAT(result.out, HasSubstr("the time is up"));
  ASSERT_FALSE(summary().verdicts.empty());
  EXPECT_EQ(summary().verdicts.back().candidate().id(),
            sha256_hex(content_of(folder.latest_model())));
  EXPECT_TRUE(exists(folder.best_model()) && exists(folder.latest_model()));
}

// After a random opening both sides fill the board from the left, which is easy to learn.
std::string easy_games(int count) {
  const Game& connect4 = game("connect4");
  std::string games;
  for (int seed = 0; seed < count; ++seed) {
    Record record = random_game(connect4, seed);
    record.mutable_moves()->Truncate(6);
    const auto state = replay(connect4, record, 6);
    while (!state->outcome()) state->play(state->parse_move(legal_moves(*state)[0]));
    games += state->notation() + '\n';
  }
  return games;
}

TEST_F(Train, ARunKeepsItsEncodingWhenThePresetNamesAnother) {
  const auto train_to = [&](int steps, const std::string& encoding) {
    return run_program(arguments({"--set=game=go5", "--set=network.encoding=" + encoding,
                                  "--set=gate.anchors=[]", "--set=gate.solved_positions=0",
                                  "--set=training.steps=" + std::to_string(steps)}));
  };
  const Finished first = train_to(5, "stones");
  ASSERT_EQ(first.status, 0) << first.err;
  const Finished resumed = train_to(10, "classic");
  ASSERT_EQ(resumed.status, 0) << resumed.err;
  EXPECT_THAT(resumed.err, HasSubstr("with which the run began: network.encoding"));
  const Model model = Model::load(folder.latest_model(), game("go5"));
  EXPECT_EQ(model.step, 10);
  EXPECT_EQ(model.encoding->name(), "stones");
}

TEST_F(Train, AMixedRunRejectsAClearlyWorseCandidate) {
  const std::vector<std::string> mixed = {"--set=records.share=0.5",
                                          "--set=replay.held_out=0.2",
                                          "--set=gate.by=loss",
                                          "--set=replay.validation_positions=256",
                                          "--records",
                                          scratch.write("games.txt", easy_games(200))};
  // Each call waits for new self-play, of which some is sure to be held out.
  const auto train_to = [&](int steps, std::uint64_t positions) {
    std::vector<std::string> more = mixed;
    more.push_back("--set=replay.start_positions=" + std::to_string(positions + 1500));
    more.push_back("--set=training.steps=" + std::to_string(steps));
    const Finished run = run_program(arguments(more));
    EXPECT_EQ(run.status, 0) << run.err;
  };
  train_to(200, 0);
  const v1::Candidate good = best_of(summary().verdicts)->candidate();
  ASSERT_GT(good.step(), 0);

  // Training goes on from weights that know nothing, while self-play moves the held-out sample.
  const Model trained = Model::load(folder.latest_model(), game("connect4"));
  Checkpoint ruined = Checkpoint::load(folder, game("connect4")).value();
  ruined.model.weights = Model::untrained(game("connect4"), *trained.properties.network, 9).weights;
  ruined.trainer_state = ruined.model.weights;
  ruined.save(folder);
  train_to(203, summary().status.positions());

  const std::vector<v1::Verdict> verdicts = summary().verdicts;
  EXPECT_EQ(verdicts.back().candidate().step(), 203);
  EXPECT_NE(verdicts.back().candidate().held_out().sample(), good.held_out().sample());
  EXPECT_EQ(verdicts.back().decision(), v1::DECISION_REJECTED) << verdicts.back().reason();
  EXPECT_EQ(best_of(verdicts)->candidate().id(), good.id());
}

TEST_F(Train, ARunWithPartOfItsRecordsSaysSoUntilItHasTheRest) {
  const Path all = scratch.write("games.txt", easy_games(1000));
  const std::vector<std::string> replay = {"--set=records.share=1", "--set=replay.held_out=0.2"};
  const auto with = [&](std::vector<std::string> more) {
    more.insert(more.end(), replay.begin(), replay.end());
    return more;
  };
  // The pipe gives its games and then nothing, but stays open.
  const Path pipe = scratch / "pipe";
  ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
  {
    const File writer(pipe, O_RDWR);
    writer.write(content_of(all));
    start(with({"--records", pipe}));
    ASSERT_TRUE(eventually([&] { return summary().status.games() > 50; }));
    train->stop(Seconds(120));
  }
  EXPECT_THAT(run_program(arguments(with({"--set=training.steps=5"}))).err,
              HasSubstr("only part of them"));
  EXPECT_THAT(run_ludus({"status", folder.root()}).out, HasSubstr("only part of them"));
  ASSERT_EQ(run_program(arguments(with({"--set=training.steps=9", "--records", all}))).status, 0);
  EXPECT_THAT(summary().status.warnings(), testing::IsEmpty());
}

TEST_F(Train, ATeacherThatCrashesEndsTheRunWithItsName) {
  const Finished run =
      run_program(arguments({"--set", "self_play.teacher=gtp:false", "--for", "30s"}));
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.err, HasSubstr("the teacher 'gtp:false' broke down"));
}

TEST_F(Train, AFrozenLearnerIsStartedAgain) {
  start();
  ASSERT_TRUE(goes_on());
  const pid_t frozen = pid_of("learner");
  kill(frozen, SIGSTOP);
  ASSERT_TRUE(eventually([&] { return pid_of("learner") != frozen; }));
  EXPECT_TRUE(goes_on());
  EXPECT_THAT(content_of(scratch / "train.log"), HasSubstr("the learner was frozen"));
}

TEST_F(Train, ALearnerWhoseTrainingHangsEndsItself) {
  start({"--set=training.watchdog=2"});
  ASSERT_TRUE(goes_on());
  // Opening a pipe that nobody reads never returns.
  const Path history = folder.root() / "history.jsonl";
  ASSERT_TRUE(eventually([&] { return remove(history), mkfifo(history.c_str(), 0600) == 0; }));
  EXPECT_TRUE(eventually(
      [&] { return contains(content_of(folder.logs() / "learner.log"), "training has hung"); }));
}

TEST_F(Train, LearnsFromRecordsOnceAndGatesOnHeldOutLoss) {
  const std::string games = "1111111\n" + easy_games(100);
  const auto learn = [&](int epochs) {
    return run_program(
               arguments({"--set", "records.share=1", "--set", "replay.held_out=0.2", "--set",
                          "training.epochs=" + std::to_string(epochs), "--json", "--records", "-"}),
               games)
        .json();
  };
  const auto first = learn(3);
  EXPECT_EQ(first["games"], 100);
  EXPECT_EQ(first["epoch"], 3);
  EXPECT_GT(first["held_out"]["top1"], 0.5);
  EXPECT_THAT(first["best"]["reason"].get<std::string>(), HasSubstr("held-out loss"));
  EXPECT_THAT(content_of(folder.root() / "logs/actor.log"),
              HasSubstr("standard input:1: skipped, illegal move"));
  EXPECT_EQ(learn(4)["games"], 100);
}

TEST_F(Train, RecordsWithNoUsableGameAreRefused) {
  const Finished result = run_program(
      arguments({"--set", "records.share=1", "--records", scratch.write("go.sgf", "(;B[aa])")}));
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("no usable game of connect4"));
}

}  // namespace
}  // namespace ludus::test
