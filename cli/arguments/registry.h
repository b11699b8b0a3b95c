#pragma once

#include "cli/command.h"
#include "core/cluster/keys.h"
#include "core/cluster/registry.h"

namespace ludus::cli {

// A command line can be read by every user of the machine, so no secret is ever on it.
struct KeyArguments {
  std::string folder;
  bool insecure = false;

  void declare(Arguments& arguments);
  // With --insecure too, for a command that listens.
  void declare_for_server(Arguments& arguments);
  Keys load() const;
};

struct RegistryArguments {
  std::string redis;
  std::string run{};

  void declare(Arguments& arguments);
  RegistryAddress address(const Keys& keys) const;
};

}  // namespace ludus::cli
