#include "core/util/memory.h"

#include <unistd.h>

#include <algorithm>

#include "core/util/cgroup.h"

namespace ludus {

std::uint64_t usable_memory() {
  const double installed = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  return static_cast<std::uint64_t>(std::min(installed, cgroup_limits().bytes));
}

}  // namespace ludus
