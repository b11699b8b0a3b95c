#include "learner/ranks/coordinator.h"

#include "core/util/threads.h"
#include "ludus/v1/ranks.pb.h"

namespace ludus {

std::string RankCoordinator::serialize_shard(const Shard& part) {
  v1::Order order;
  v1::Hand& hand = *order.mutable_hand();
  for (const Sample& sample : part.samples) {
    *hand.add_games() = sample.record;
    hand.add_plies(sample.ply);
  }
  hand.set_seed(part.seed);
  hand.set_share(part.share);
  return order.SerializeAsString();
}

void RankCoordinator::scatter(const std::vector<std::string>& shards) {
  for (int rank = 1; rank < group_->size(); ++rank) group_->send(rank, shards[rank - 1]);
}

void RankCoordinator::resume_from(const Checkpoint& checkpoint) {
  v1::Order order;
  order.set_checkpoint(checkpoint.serialize());
  broadcast(order);
}

void RankCoordinator::step(float learning_rate) {
  v1::Order order;
  order.set_learning_rate(learning_rate);
  broadcast(order);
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
  v1::Order order;
  order.set_finished(true);
  broadcast(order);
}

void RankCoordinator::broadcast(const v1::Order& order) {
  const std::string bytes = order.SerializeAsString();
  for (int rank = 1; rank < group_->size(); ++rank) group_->send(rank, bytes);
}

}  // namespace ludus
