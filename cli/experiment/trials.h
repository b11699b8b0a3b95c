#pragma once

#include <stop_token>

#include "core/config/experiment.h"
#include "core/config/preset.h"
#include "core/game/catalog.h"
#include "core/util/files.h"

namespace ludus::cli {

// One run of an experiment.
struct Trial {
  std::string name;  // The variant's, and the seed.
  Preset preset;
  std::vector<std::string> own_keys;  // The settings that the experiment gives it.
};

// By variant, and then by seed. Throws InputError for a variant that could not be trained.
std::vector<Trial> trials_of(const Experiment& experiment, const Catalog& catalog);

// Trains in the folder `trial.name` under `root`, unless that has been done. A run that was cut
// short is set aside and begun again, so that every run has the same time in one piece. Returns
// false if it is stopped. Throws InputError if the finished run had other settings.
bool train(const Trial& trial, const Experiment& experiment, const Path& root,
           const std::stop_token& stop);

// Throws InputError if two trials would run in one Kubernetes namespace.
void expect_own_namespaces(const std::vector<Trial>& trials);

// Writes a Kustomize overlay on top of `overlay` into the folder `trial.name` under `root`.
void write_overlay(const Trial& trial, const Experiment& experiment, const Path& root,
                   const Path& overlay);

}  // namespace ludus::cli
