#include "cli/supervisor/private_redis.h"

#include <fcntl.h>
#include <fmt/core.h>

#include "cli/installation.h"
#include "core/cluster/new_keys.h"
#include "core/util/text.h"

namespace ludus::cli {

RegistryAddress private_registry(std::string run) {
  return {free_address(), new_password(), std::move(run)};
}

Launch redis_launch(const RegistryAddress& registry, const Path& folder) {
  const Path settings = absolute(folder / "redis.conf");
  remove(settings);
  File(settings, O_WRONLY | O_CREAT | O_EXCL, 0600)
      .write(fmt::format("bind {}\nport {}\nrequirepass {}\nsave \"\"\nloglevel warning\n",
                         registry.redis.host, registry.redis.port, registry.password));
  return {{installation().redis_server, settings, "--dir", absolute(folder)}, folder / "redis.log"};
}

RegistryAddress read_private_registry(const Path& folder, std::string run) {
  const std::string settings = read_file(folder / "redis.conf", 4096);
  RegistryAddress registry{.run = std::move(run)};
  for (const std::string_view line : split(settings, "\n")) {
    const std::string_view value = line.substr(line.find(' ') + 1);
    if (line.starts_with("port ")) registry.redis.port = parse_number<int>(value).value_or(0);
    if (line.starts_with("requirepass ")) registry.password = value;
  }
  return registry;
}

}  // namespace ludus::cli
