#include "core/util/cgroup.h"

#include <algorithm>
#include <fstream>

namespace ludus {
namespace {

// Without a limit, a file holds "max" in v2, and -1 or a huge number in v1.
void apply_limits_in(const Path& group, CgroupLimits& limits) {
  double quota = 0;
  double period = 0;
  const bool has_quota = std::ifstream(group / "cpu.max") >> quota >> period ||
                         (std::ifstream(group / "cpu.cfs_quota_us") >> quota &&
                          std::ifstream(group / "cpu.cfs_period_us") >> period);
  if (has_quota && quota > 0) limits.cores = std::min(limits.cores, quota / period);
  for (const char* file : {"memory.max", "memory.limit_in_bytes"}) {
    if (double bytes = 0; std::ifstream(group / file) >> bytes)
      limits.bytes = std::min(limits.bytes, bytes);
  }
}

}  // namespace

CgroupLimits cgroup_limits(const Path& root) {
  CgroupLimits limits;
  std::ifstream memberships(root / "proc/self/cgroup");
  // Each line is ID:CONTROLLERS:PATH. In v2 there is one line, which names no controllers.
  for (std::string id, controllers, path; std::getline(memberships, id, ':') &&
                                          std::getline(memberships, controllers, ':') &&
                                          std::getline(memberships, path);) {
    // A container may see its own group at the top, although the path names the host's.
    Path group = root / "sys/fs/cgroup" / controllers;
    apply_limits_in(group, limits);
    for (const Path& part : Path(path).relative_path()) apply_limits_in(group /= part, limits);
  }
  return limits;
}

}  // namespace ludus
