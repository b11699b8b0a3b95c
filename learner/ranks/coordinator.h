#pragma once

#include <thread>

#include "core/data/batches.h"
#include "core/run/checkpoint.h"
#include "learner/ranks/process_group.h"

namespace ludus {

namespace v1 {
class Command;
}

// Rank 0's commands to the other ranks, which run_worker carries out. They throw RankLost.
class RankCoordinator {
 public:
  explicit RankCoordinator(std::unique_ptr<ProcessGroup> group) : group_(std::move(group)) {}

  ProcessGroup& group() { return *group_; }

  // Serialises the command to encode a shard. Thread-safe.
  static std::string serialize_shard(const Shard& part);
  // Sends one shard to each rank from 1 on.
  void scatter(const std::vector<std::string>& shards);

  void resume_from(const Checkpoint& checkpoint);
  void step(float learning_rate);
  void keep_waiting();
  // Tells the other ranks to keep waiting at this interval, for as long as the result exists. No
  // other command may be given meanwhile. If a rank is lost, it is the next command that throws.
  [[nodiscard]] std::jthread heartbeat(Seconds interval);
  void finish();

 private:
  void broadcast(const v1::Command& command);

  std::unique_ptr<ProcessGroup> group_;
  bool has_finished_ = false;
};

}  // namespace ludus
