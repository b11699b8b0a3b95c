#pragma once

#include "cli/output.h"
#include "core/config/preset.h"
#include "core/game/catalog.h"
#include "core/inference/calibration.h"
#include "core/util/clock.h"

// The parts of `ludus bench`. Each measures, and gives its figures by name.
namespace ludus::cli::bench {

struct Workload {
  Preset preset;
  SharedModel model;
  Precision precision;  // The precision that play would use.
  int threads;
  Seconds time;  // How long each figure is measured.
  Device device{};
  std::vector<Path> records{};  // The games to make samples of, in place of random ones.
};

// How many things a second `work` does. It returns how many it did, and its first call is not
// timed.
double rate_of(Seconds time, const std::function<double()>& work);

// The operations a second of oneDNN's convolution by itself, on the model's heaviest layer.
double bare_rate(const Workload& workload, Precision precision);

// A row for each precision. An NNUE has none here or in `search`, and shows in `alpha_beta`.
Json network(const Workload& workload);
Json search(const Workload& workload);
Json self_play(const Workload& workload);
Json training(const Workload& workload);
// Measures sampling from a game log of this many positions.
Json replay(const Workload& workload, int positions);
// What one thread can give a device: leaves for a network that costs nothing, and samples.
double leaves_per_second(const Workload& workload);
double samples_per_second(const Workload& workload, const Catalog& catalog);
// A row for each depth; none in a game without alpha-beta.
Json alpha_beta(const Workload& workload);

}  // namespace ludus::cli::bench
