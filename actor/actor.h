#pragma once

#include <optional>

#include "core/cluster/role.h"
#include "core/util/files.h"

namespace ludus {

struct ActorOptions {
  Address learner;
  std::vector<Path> records;
  std::optional<Path> wait_for{};  // The records are not read until this file exists.
  // How long a stopped actor goes on offering the games that the learner has not acknowledged.
  Seconds linger{5};
};

// Plays games, replays files or both, as the preset says, until it is stopped.
void run_actor(const Role& role, const ActorOptions& options);

}  // namespace ludus
