#include "cli/supervisor/local_cluster.h"

#include <cmath>
#include <csignal>

#include "cli/installation.h"
#include "cli/output.h"
#include "cli/supervisor/last_line.h"
#include "cli/supervisor/private_redis.h"
#include "core/config/settings.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli {
namespace {

constexpr Seconds kStopTimeout{30};
constexpr Seconds kQuickFailure{30};
constexpr int kMostQuickFailures = 5;
constexpr int kMostKills = 6;
// Actors get every core at a low priority. So the learner gets the processor whenever replay.reuse
// lets it train, and actors use the rest.
constexpr int kActorNiceness = 15;
constexpr int kKilled = 128 + 9;
constexpr Seconds kFrozenAfter{10};

// Every member wakes several times a second, so one that uses no processor time at all is frozen.
// Checks are counted instead of seconds, because this process may have been suspended too.
bool has_frozen(LocalCluster::Member& member) {
  const std::optional<Seconds> used = member.process->processor_time();
  const bool idle = std::exchange(member.processor_time, used) == used && used;
  member.idle_looks = idle ? member.idle_looks + 1 : 0;
  return member.idle_looks * LocalCluster::kSupervisionInterval >= kFrozenAfter;
}

std::vector<std::string> learner_arguments(const ClusterPlan& plan, const RunFolder& folder,
                                           const Address& listen) {
  std::vector<std::string> arguments = {"--dir", absolute(folder.root()), "--listen",
                                        listen.text()};
  if (!plan.from.empty()) arguments.push_back("--from=" + plan.from);
  if (!plan.duration.empty())
    arguments.insert(arguments.end(),
                     {"--for", plan.duration, "--since", std::to_string(plan.start)});
  return arguments;
}

// An OpenMP thread that waits for a partner would otherwise hold the core that the partner needs,
// whenever another program has one.
void spin_briefly(Launch& launch) {
  if (!std::getenv("GOMP_SPINCOUNT") && !std::getenv("OMP_WAIT_POLICY"))
    launch.environment["GOMP_SPINCOUNT"] = "1000";
}

}  // namespace

LocalCluster::LocalCluster(const ClusterPlan& plan, RunFolder folder)
    : folder_(std::move(folder)),
      keys_(plan.keys),
      registry_(private_registry(plan.preset.name)),
      gateway_(plan.gateway.grpc),
      page_(plan.page),
      deadline_(plan.duration.empty() ? INFINITY
                                      : plan.start + parse_duration(plan.duration).count()) {
  make_folders(folder_.logs());
  replace_file(folder_.resolved_preset(), to_toml(plan.preset));
  learner_ = free_address();
  std::vector<std::string> actor_arguments = {"--learner", learner_.text()};
  for (const std::string& file : plan.records) actor_arguments.push_back("--records=" + file);
  Launch& actor = add_role("actor", actor_arguments).launch;
  actor.niceness = kActorNiceness;
  actor.reads_input = std::ranges::any_of(
      plan.records, [](const Path& file) { return file == "-" || is_fifo(file); });
  add_role("evaluator", {});
  spin_briefly(add_role("learner", learner_arguments(plan, folder_, learner_)).launch);
  add_role("gateway", {"--grpc", gateway_.text(), "--http", plan.gateway.http.text()});
  members_.emplace_back().name = "redis";
  members_.back().launch = redis_launch(registry_, folder_.logs());
  for (Member& member : members_) member.process.emplace(member.launch);
  write_targets();
  write_directory();
}

LocalCluster::~LocalCluster() { stop(); }

LocalCluster::Member& LocalCluster::add_role(const std::string& name,
                                             const std::vector<std::string>& arguments) {
  Member& member = members_.emplace_back();
  member.name = name;
  member.metrics = free_address();
  member.launch = {ludus_command({name, absolute(folder_.resolved_preset()), "--redis",
                                  registry_.redis.text(), "--metrics", member.metrics->text()}),
                   folder_.logs() / (name + ".log"),
                   {{Keys::variable_for(key::kRedisPassword), registry_.password},
                    {Keys::variable_for(key::kRedisUser), "default"},
                    {"RANK", "0"},
                    {"WORLD_SIZE", "1"}}};
  if (!keys_.folder.empty()) member.launch.command.push_back("--keys=" + keys_.folder);
  if (keys_.insecure) member.launch.command.emplace_back("--insecure");
  member.launch.command.insert(member.launch.command.end(), arguments.begin(), arguments.end());
  return member;
}

bool LocalCluster::supervise(const std::function<void(const std::string&)>& tell) {
  for (Member& member : members_) {
    if (member.due_back) {
      if (unix_time() >= *member.due_back) restart(member);
      continue;
    }
    const bool frozen = has_frozen(member);
    if (frozen) kill(member.process->id(), SIGKILL);
    const std::optional<int> status = member.process->wait(Seconds(frozen ? 1 : 0));
    if (!status) continue;
    if (member.name == "learner" && *status == 0) return false;
    const Seconds delay = note_failure(member, *status);
    member.due_back = unix_time() + delay.count();
    if (delay == Seconds(0)) restart(member);
    const std::string cause = frozen ? "was frozen for " + format_duration(kFrozenAfter)
                                     : fmt::format("ended with status {}", *status);
    tell(fmt::format(
        "the {} {} and {}; see {}", member.name, cause,
        member.due_back ? "starts again in " + format_duration(delay) : "was started again",
        printable(member.launch.log.string())));
  }
  return true;
}

// The system kills the largest process when memory runs out, and would kill it again and again.
void LocalCluster::note_kill(Member& member) {
  if (member.name != "learner") {
    member.kills = member.since_start.elapsed() < kQuickFailure ? member.kills + 1 : 1;
    return;
  }
  const std::uint64_t step = folder_.status().saved_step();
  member.kills = std::exchange(step_at_last_kill_, step) == step ? member.kills + 1 : 1;
  if (member.kills < kMostKills) return;
  throw std::runtime_error(
      fmt::format("the learner was killed {} times at step {}, probably for want of memory; lower "
                  "training.batch or training.max_stage, and the same command resumes",
                  kMostKills, step));
}

Seconds LocalCluster::note_failure(Member& member, int status) {
  if (status == 2) throw InputError("{}", last_log_line(member.launch.log));
  if (status == kKilled) {
    note_kill(member);
  } else {
    member.quick_failures =
        member.since_start.elapsed() < kQuickFailure ? member.quick_failures + 1 : 0;
  }
  const bool overdue = member.name == "learner" && status != kKilled && unix_time() > deadline_;
  if (member.quick_failures >= kMostQuickFailures || overdue) {
    throw std::runtime_error(fmt::format("the {} keeps failing: {}; see {}", member.name,
                                         last_log_line(member.launch.log),
                                         member.launch.log.string()));
  }
  if (member.launch.reads_input)
    throw std::runtime_error(
        "the actor ended, and cannot read a pipe again; the same command resumes");
  return Seconds(status == kKilled && member.kills > 1 ? 1 << std::min(member.kills - 2, 5) : 0);
}

void LocalCluster::restart(Member& member) {
  member.due_back.reset();
  member.process.emplace(member.launch);
  member.since_start.restart();
  write_directory();
}

void LocalCluster::stop() {
  for (Member& member : members_) {
    // Its own watchdog ends a learner that hangs.
    if (member.name == "learner") {
      member.process->stop_when_idle(kStopTimeout);
      continue;
    }
    // An actor whose learner is gone, or that is stuck on a pipe, has nothing to wait for.
    const bool hopeless =
        member.name == "actor" &&
        std::ranges::find(members_, "learner", &Member::name)->process->exit_status();
    const Seconds timeout = member.launch.reads_input ? Seconds(6) : kStopTimeout;
    member.process->stop(hopeless ? Seconds(0.3) : timeout);
  }
  std::error_code ignored;
  remove(directory_file(), ignored);
  remove(targets_file(), ignored);
}

// In the form of Prometheus's file_sd_configs.
void LocalCluster::write_targets() const {
  Json group = {{"labels", {{"run", registry_.run}}}};
  for (const Member& member : members_) {
    if (member.metrics) group["targets"].push_back(member.metrics->text());
  }
  replace_file(targets_file(), Json::array({group}).dump() + '\n', Durability::kSurvivesCrash);
}

void LocalCluster::write_directory() const {
  Json directory = {
      {"version", 1}, {"gateway", gateway_.text()}, {"page", page_}, {"learner", learner_.text()}};
  for (const Member& member : members_) {
    Json& entry = directory["processes"][member.name];
    entry["pid"] = member.process->id();
    if (member.metrics) entry["metrics"] = member.metrics->text();
  }
  replace_file(directory_file(), directory.dump(2) + '\n', Durability::kSurvivesCrash);
}

}  // namespace ludus::cli
