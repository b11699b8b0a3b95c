#pragma once

#include <stop_token>

#include "core/cluster/keys.h"
#include "core/cluster/monitor.h"
#include "core/cluster/registry.h"
#include "core/config/preset.h"
#include "core/game/catalog.h"
#include "core/inference/device.h"
#include "core/inference/precision.h"
#include "core/train/choose_device.h"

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

  void export_gpu_load() const {
    const std::optional<GpuLoad> load = load_of(device);
    if (!load) return;
    monitor.gauge("gpu_busy", "The share of the time in which the GPU runs anything")
        .Set(load->busy);
    monitor.gauge("gpu_used_bytes", "The GPU's memory that all processes use")
        .Set(load->used_bytes);
    monitor.gauge("gpu_total_bytes", "The GPU's memory").Set(load->total_bytes);
  }

  // Throws InputError if the device lacks it.
  Precision precision() const { return precision_on(device, preset.precision); }
};

}  // namespace ludus
