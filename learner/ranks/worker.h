#pragma once

#include "core/cluster/role.h"
#include "learner/ranks/rank_config.h"

namespace ludus {

// A rank other than 0. It trains on the shards that it is sent and stores nothing, until it is
// stopped or rank 0 has finished.
void run_worker(const Role& role, const RankConfig& ranks);

}  // namespace ludus
