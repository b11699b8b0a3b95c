#pragma once

#include <list>

#include "cli/runs/run_summary.h"
#include "tests/support/processes.h"

namespace ludus::test {

// The roles of a quick Connect 4 run, each started as a user would, around a Redis of their own.
class Roles {
 public:
  using Environment = std::map<std::string, std::string>;

  struct Member {
    Member(const Launch& launch, Address monitor)
        : log(launch.log), metrics(std::move(monitor)), process(launch) {}

    // `name` is without the prefix, and with any labels. 0 if it is not there.
    double metric(const std::string& name) const;

    Path log;
    Address metrics;
    Process process;
  };

  Roles() = default;
  // Prints the logs if the test has failed.
  ~Roles();

  Member& start(const std::string& role, std::vector<std::string> arguments = {},
                Environment environment = {});
  // Runs a command that takes --redis and --run.
  Finished operate(std::vector<std::string> arguments) const;

  const RegistryAddress& registry() const { return redis_.address(); }
  const RunFolder& folder() const { return folder_; }
  // Nothing has happened in it until the learner is up.
  std::optional<cli::RunSummary> summary() const;

 private:
  RedisServer redis_;
  Scratch scratch_;
  Path preset_ = scratch_.write("quick.toml", kQuickPreset);
  RunFolder folder_{scratch_ / "run"};
  Address learner_ = free_address();
  std::list<Member> members_;
};

}  // namespace ludus::test
