#pragma once

#include "core/data/batches.h"
#include "core/run/checkpoint.h"
#include "learner/ranks/process_group.h"

namespace ludus {

namespace v1 {
class Order;
}

// Rank 0's orders to the other ranks, which run_worker carries out. They throw RankLost.
class RankCoordinator {
 public:
  explicit RankCoordinator(std::unique_ptr<ProcessGroup> group) : group_(std::move(group)) {}

  ProcessGroup& group() { return *group_; }

  // Serialises the order to encode a shard. Thread-safe.
  static std::string serialize_shard(const Shard& part);
  // Sends one shard to each rank from 1 on.
  void scatter(const std::vector<std::string>& shards);

  void resume_from(const Checkpoint& checkpoint);
  void step(float learning_rate);
  void keep_waiting();
  void finish();

 private:
  void broadcast(const v1::Order& order);

  std::unique_ptr<ProcessGroup> group_;
};

}  // namespace ludus
