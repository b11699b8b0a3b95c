#include "cli/arguments/registry.h"

#include <cstdlib>

namespace ludus::cli {

void KeyArguments::declare(Arguments& arguments) {
  arguments.optional("--keys", folder, "A folder from ludus keys; otherwise LUDUS_KEYS, if set");
}

void KeyArguments::declare_for_server(Arguments& arguments) {
  declare(arguments);
  arguments.flag("--insecure", insecure,
                 "Listen beyond loopback even where no key guards the port");
}

Keys KeyArguments::load() const {
  const char* usual = std::getenv("LUDUS_KEYS");
  return {folder.empty() && usual ? usual : folder, insecure};
}

void RegistryArguments::declare(Arguments& arguments) {
  arguments.optional("--redis", redis,
                     "The registry; its password is in LUDUS_REDIS_PASSWORD, or under --keys");
  arguments.optional("--run", run, "The run's name in the registry, which is usually its preset's");
}

RegistryAddress RegistryArguments::address(const Keys& keys) const {
  return {Address::parse(redis), keys.secret(key::kRedisPassword), run,
          keys.secret(key::kRedisUser)};
}

}  // namespace ludus::cli
