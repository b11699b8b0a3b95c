#pragma once

#include "core/cluster/role.h"
#include "core/util/files.h"
#include "learner/ranks/rank_config.h"
#include "learner/schedule.h"

namespace ludus {

struct LearnerOptions {
  Path folder;
  Address listen;
  std::optional<Path> from{};  // The model that a new run starts with.
  std::optional<TimeLimit> time_limit{};
  RankConfig ranks{};
  std::string version{};  // Of the program, for the run's record.
  bool stay = false;  // After training has ended, so that the registry can still be filled again.
};

// Stores games and trains on them, until it is stopped or its last model has been judged. Ranks
// other than 0 only train.
void run_learner(const Role& role, const LearnerOptions& options);

}  // namespace ludus
