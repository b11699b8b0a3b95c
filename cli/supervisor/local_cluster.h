#pragma once

#include <functional>
#include <list>

#include "cli/arguments/registry.h"
#include "core/run/run_folder.h"
#include "core/util/process.h"
#include "gateway/gateway.h"

namespace ludus::cli {

struct ClusterPlan {
  Preset preset;
  GatewayAddresses gateway;
  std::string page;  // Its URL.
  KeyArguments keys;
  std::vector<std::string> records;
  std::string from;
  std::string duration;
  double start = 0;  // Unix time.
};

// A private Redis and the four roles, as children of this process. Use it from the main thread.
class LocalCluster {
 public:
  struct Member {
    std::string name;
    Launch launch;
    std::optional<Address> metrics{};
    std::optional<Process> process{};
    Stopwatch since_start{};
    int quick_failures = 0;
    int kills = 0;                     // In a row, with no progress between them.
    std::optional<double> due_back{};  // The Unix time at which it is started again.
    std::optional<Seconds> processor_time{};
    int idle_looks = 0;  // Checks in a row at which `processor_time` had not grown.
  };

  LocalCluster(const ClusterPlan& plan, RunFolder folder);
  ~LocalCluster();

  static constexpr Seconds kSupervisionInterval{0.1};
  // Restarts any member that has died or frozen, and reports that through `tell`. Returns false
  // once the learner has finished. Throws if a member refuses its input or keeps failing.
  bool supervise(const std::function<void(const std::string&)>& tell);
  // Stops the members in an order that loses no game and no verdict. The learner gets all the time
  // that it needs to save its work.
  void stop();

  const std::list<Member>& members() const { return members_; }
  const Address& gateway() const { return gateway_; }
  const std::string& page() const { return page_; }

 private:
  Member& add_role(const std::string& name, const std::vector<std::string>& arguments);
  // Returns how long to wait before it is started again.
  Seconds note_failure(Member& member, int status);
  void note_kill(Member& member);
  void restart(Member& member);
  void write_directory() const;
  void write_targets() const;
  Path targets_file() const { return folder_.root() / "targets.json"; }
  Path directory_file() const { return folder_.root() / "cluster.json"; }

  RunFolder folder_;
  KeyArguments keys_;
  RegistryAddress registry_;
  Address gateway_;
  std::string page_;
  Address learner_;
  double deadline_;  // Unix time.
  std::uint64_t step_at_last_kill_ = 0;
  std::list<Member> members_;  // In the order of stopping.
};

}  // namespace ludus::cli
