#pragma once

#include "core/data/examples.h"
#include "core/run/checkpoint.h"
#include "learner/ranks/team.h"

namespace ludus {

namespace v1 {
class Order;
}

// Rank 0's orders to the other ranks, which run_worker carries out. They throw RankLost.
class Crew {
 public:
  explicit Crew(std::unique_ptr<Team> team) : team_(std::move(team)) {}

  Team& team() { return *team_; }

  // The order to encode a part of a batch. Thread-safe.
  static std::string hand_of(const Part& part);
  // One hand for each rank from 1 on.
  void deal(const std::vector<std::string>& hands);

  void go_on_from(const Checkpoint& checkpoint);
  void step(float learning_rate);
  void keep_waiting();
  void dismiss();

 private:
  void tell_all(const v1::Order& order);

  std::unique_ptr<Team> team_;
};

}  // namespace ludus
