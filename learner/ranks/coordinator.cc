#include "learner/ranks/coordinator.h"

#include "core/util/threads.h"
#include "ludus/v1/ranks.pb.h"

namespace ludus {

std::string RankCoordinator::serialize_shard(const Shard& part) {
  v1::Command command;
  v1::Shard& shard = *command.mutable_shard();
  for (const Sample& sample : part.samples) {
    *shard.add_games() = sample.record;
    shard.add_plies(sample.ply);
  }
  shard.set_seed(part.seed);
  shard.set_share(part.share);
  return command.SerializeAsString();
}

void RankCoordinator::scatter(const std::vector<std::string>& shards) {
  for (int rank = 1; rank < group_->size(); ++rank) group_->send(rank, shards[rank - 1]);
}

void RankCoordinator::resume_from(const Checkpoint& checkpoint) {
  v1::Command command;
  command.set_checkpoint(checkpoint.serialize());
  broadcast(command);
}

void RankCoordinator::step(float learning_rate) {
  v1::Command command;
  command.set_learning_rate(learning_rate);
  broadcast(command);
}

void RankCoordinator::keep_waiting() { broadcast({}); }

std::jthread RankCoordinator::heartbeat(Seconds interval) {
  if (has_finished_) return {};
  return std::jthread([this, interval](const std::stop_token& stop) {
    try {
      while (pause(interval, stop)) keep_waiting();
    } catch (const RankLost&) {
      return;
    }
  });
}

void RankCoordinator::finish() {
  has_finished_ = true;
  v1::Command command;
  command.set_finished(true);
  broadcast(command);
}

void RankCoordinator::broadcast(const v1::Command& command) {
  const std::string bytes = command.SerializeAsString();
  for (int rank = 1; rank < group_->size(); ++rank) group_->send(rank, bytes);
}

}  // namespace ludus
