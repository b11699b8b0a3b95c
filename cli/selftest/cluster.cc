#include <fmt/core.h>
#include <grpcpp/create_channel.h>

#include <csignal>

#include "cli/runs/run_summary.h"
#include "cli/selftest/steps.h"
#include "cli/supervisor/local_cluster.h"
#include "core/config/preset_reader.h"
#include "core/train/choose_device.h"
#include "core/util/text.h"
#include "core/util/threads.h"
#include "ludus/v1/play.grpc.pb.h"

namespace ludus::cli::selftest {
namespace {

// It reaches a first promotion within seconds.
constexpr std::string_view kPreset = R"(
game = "connect4"
network = { blocks = 1, filters = 16, hidden = 16 }
self_play = { threads = 1, games_at_once = 32, visits = 16 }
replay = { start_positions = 200, reuse = 8, validation_positions = 32 }
training = { batch = 32, publish_steps = 25, learning_rate = 0.01, threads = 1 }
gate = { visits = 0, games = 200, share = 1 }
)";

// What `ludus train` starts, on the subject's device.
class SmallRun {
 public:
  explicit SmallRun(const Subject& subject)
      : folder_(subject.folder / "run"), cluster_(plan_for(subject.device), folder_) {}

  const RunFolder& folder() const { return folder_; }
  const LocalCluster& cluster() const { return cluster_; }
  std::uint64_t step() const { return folder_.status().progress().step(); }

  // Throws if a member has to be started again, unless it is the one that was killed.
  void run_until(const std::function<bool()>& is_done) {
    do {
      pause(LocalCluster::kSupervisionInterval, {});
      cluster_.supervise([&](const std::string& news) {
        if (!std::exchange(awaits_restart_, false)) throw std::runtime_error(news);
      });
    } while (awaits_restart_ || !folder_.holds_run() || !is_done());
  }

  // Returns the learner's log.
  Path kill_learner() {
    const auto& learner =
        *std::ranges::find(cluster_.members(), "learner", &LocalCluster::Member::name);
    kill(learner.process->id(), SIGKILL);
    awaits_restart_ = true;
    return learner.launch.log;
  }

 private:
  static ClusterPlan plan_for(Device device) {
    return {.preset = read_preset(kPreset, "selftest", {device.gpu ? "device=cuda" : "device=cpu"}),
            .gateway = {free_address(), free_address()}};
  }

  RunFolder folder_;
  LocalCluster cluster_;
  bool awaits_restart_ = false;
};

// The step that a learner's log says it has resumed at.
std::optional<std::uint64_t> resumed_step(const Path& log) {
  constexpr std::string_view kLead = "resuming at step ";
  const std::string text = read_file(log, 1 << 24);
  const std::size_t at = text.find(kLead);
  if (at == std::string::npos) return std::nullopt;
  return parse_number<std::uint64_t>(split(std::string_view(text).substr(at + kLead.size()))[0]);
}

}  // namespace

// With device=cuda a role ends unless it has the GPU.
std::string run_all_roles(const Subject& subject) {
  SmallRun run(subject);
  run.run_until([&] { return RunSummary(run.folder()).promotions() > 0; });
  return fmt::format("a model was promoted after {} games and {} steps, with four roles on {}",
                     run.folder().status().games(), run.step(), name_of(subject.device));
}

std::string resume_killed_learner(const Subject& subject) {
  SmallRun run(subject);
  run.run_until([&] { return exists(run.folder().checkpoint()) && run.step() >= 50; });
  const Path log = run.kill_learner();
  const std::uint64_t reached = run.step();
  run.run_until([&] { return run.step() >= reached + 50; });
  const std::uint64_t resumed = resumed_step(log).value_or(0);
  if (resumed == 0) throw std::runtime_error("the learner started from nothing again");
  return fmt::format("it was killed at step {}, resumed at {} and reached {}", reached, resumed,
                     run.step());
}

std::string ask_gateway(const Subject& subject) {
  SmallRun run(subject);
  v1::ChooseMoveRequest request;
  request.mutable_position()->set_game("connect4");
  request.mutable_position()->set_start("12121");
  request.set_player("net");
  request.set_visits(400);
  v1::ChooseMoveResponse response;
  run.run_until([&] {
    // A channel that has been refused would wait longer and longer before it tried again.
    v1::PlayService::Stub gateway(
        grpc::CreateChannel(run.cluster().gateway().text(), grpc::InsecureChannelCredentials()));
    grpc::ClientContext context;
    return gateway.ChooseMove(&context, request, &response).ok();
  });
  if (response.move() != "1")
    throw std::runtime_error(fmt::format("it played {}, which loses at once", response.move()));
  return fmt::format("it found the only defence in {} visits", response.nodes());
}

}  // namespace ludus::cli::selftest
