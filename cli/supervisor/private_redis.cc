#include "cli/supervisor/private_redis.h"

#include <fcntl.h>
#include <fmt/core.h>

#include "core/util/random.h"

namespace ludus::cli {

RegistryAddress private_registry(std::string run) {
  return {free_address(), fmt::format("{:016x}{:016x}", fresh_seed(), fresh_seed()),
          std::move(run)};
}

Launch redis_launch(const RegistryAddress& registry, const Path& folder) {
  const Path settings = absolute(folder / "redis.conf");
  remove(settings);
  File(settings, O_WRONLY | O_CREAT | O_EXCL, 0600)
      .write(fmt::format("bind {}\nport {}\nrequirepass {}\nsave \"\"\nloglevel warning\n",
                         registry.redis.host, registry.redis.port, registry.password));
  return {{"redis-server", settings, "--dir", absolute(folder)}, folder / "redis.log"};
}

}  // namespace ludus::cli
