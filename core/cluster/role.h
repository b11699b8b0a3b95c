#pragma once

#include <stop_token>

#include "core/cluster/keys.h"
#include "core/cluster/monitor.h"
#include "core/cluster/registry.h"
#include "core/config/preset.h"
#include "core/game/catalog.h"
#include "core/inference/device.h"
#include "core/inference/precision.h"

namespace ludus {

// The settings and services that the command hands to each of the four roles.
struct Role {
  const Preset& preset;
  const Catalog& catalog;
  const Game& game;
  RegistryAddress registry;
  Keys keys;
  Device device;
  Monitor& monitor;
  std::stop_token stop;

  // Throws InputError if the device lacks it.
  Precision precision() const { return precision_on(device, preset.precision); }
};

}  // namespace ludus
