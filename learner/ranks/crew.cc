#include "learner/ranks/crew.h"

#include "ludus/v1/ranks.pb.h"

namespace ludus {

std::string Crew::hand_of(const Part& part) {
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

void Crew::deal(const std::vector<std::string>& hands) {
  for (int rank = 1; rank < team_->size(); ++rank) team_->send(rank, hands[rank - 1]);
}

void Crew::go_on_from(const Checkpoint& checkpoint) {
  v1::Order order;
  order.set_checkpoint(checkpoint.serialize());
  tell_all(order);
}

void Crew::step(float learning_rate) {
  v1::Order order;
  order.set_learning_rate(learning_rate);
  tell_all(order);
}

void Crew::keep_waiting() { tell_all({}); }

void Crew::dismiss() {
  v1::Order order;
  order.set_finished(true);
  tell_all(order);
}

void Crew::tell_all(const v1::Order& order) {
  const std::string bytes = order.SerializeAsString();
  for (int rank = 1; rank < team_->size(); ++rank) team_->send(rank, bytes);
}

}  // namespace ludus
