#pragma once

#include "core/cluster/role.h"
#include "core/util/files.h"

namespace ludus {

struct ActorOptions {
  Address learner;
  std::vector<Path> records;
};

// Plays games, replays files or both, as the preset says, until it is stopped.
void run_actor(const Role& role, const ActorOptions& options);

}  // namespace ludus
