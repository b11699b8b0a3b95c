#pragma once

#include <stop_token>

#include "core/cluster/monitor.h"
#include "core/cluster/registry.h"
#include "core/config/preset.h"
#include "core/game/catalog.h"

namespace ludus {

// What every role is given.
struct Role {
  const Preset& preset;
  const Catalog& catalog;
  const Game& game;
  RegistryAddress registry;
  Monitor& monitor;
  std::stop_token stop;
};

}  // namespace ludus
