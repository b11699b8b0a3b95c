#pragma once

#include <cmath>

#include "core/util/files.h"

namespace ludus {

struct CgroupLimits {
  double cores = INFINITY;
  double bytes = INFINITY;
};

// The tightest limits on this process's control groups and their parents, in cgroup v1 or v2.
// `root` is the folder that holds proc and sys.
CgroupLimits cgroup_limits(const Path& root = "/");

}  // namespace ludus
