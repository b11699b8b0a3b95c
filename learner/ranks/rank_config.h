#pragma once

#include "core/cluster/address.h"

namespace ludus {

// Which of a learner's ranks this process is.
struct RankConfig {
  int rank = 0;
  int size = 1;
  Address master{};  // Ranks listen on the interface that leads there.

  std::string gpu_uuid{};  // Empty for a rank on the CPU.

  // From RANK, WORLD_SIZE, MASTER_ADDR and MASTER_PORT. Without RANK, it is the number that ends
  // the host's name, as in a StatefulSet's pods. Throws InputError.
  static RankConfig from_environment();
};

}  // namespace ludus
