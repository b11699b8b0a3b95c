#include "cli/arguments/preset.h"

#include "cli/doctor/diagnostics.h"
#include "core/inference/device.h"
#include "core/inference/precision.h"
#include "core/model/architecture.h"
#include "core/train/choose_device.h"
#include "core/util/error.h"
#include "core/util/threads.h"
#include "learner/memory_need.h"

namespace ludus::cli {
namespace {

using enum Diagnostic::Level;

// Beyond this, a processor makes too few games or steps to learn within hours.
constexpr double kMostOperationsOnCpu = 5e8;

Diagnostic network(const Preset& preset, const Game& game) {
  const Encoding& encoding = game.encoding(preset.network.encoding);
  const Graph graph = build_graph(preset.network, encoding.layout());
  const double operations = graph.operations();
  const std::string text =
      fmt::format("{} blocks of {} for {}, {:.1f} MFLOP a position", preset.network.blocks,
                  preset.network.filters, preset.game, operations / 1e6);
  try {
    check_memory(preset, graph);
  } catch (const InputError& error) {
    return {kProblem, "network", error.what(), "or train on a larger machine"};
  }
  try {
    const Device device = choose_device(preset.device);
    precision_on(device, preset.precision);
    if (device.gpu || operations < kMostOperationsOnCpu) return {kFine, "network", text};
  } catch (const InputError& error) {
    return {kProblem, "device", error.what(), "set device and precision to auto"};
  }
  return {kWarning, "network", text,
          "that is slow without a GPU; lower network.filters, or see what ludus bench measures"};
}

void add_risky_settings(const Preset& preset, Diagnostics& diagnostics) {
  const auto warn_if = [&](bool condition, const char* setting, const char* text,
                           const char* advice) {
    if (condition) diagnostics.push_back({kWarning, setting, text, advice});
  };
  const bool adam = preset.training.optimizer == OptimizerKind::kAdam;
  warn_if(adam && preset.training.weight_decay > 1e-2, "training.weight_decay",
          "with adam, so much decay keeps the weights near 0", "try 1e-4");
  warn_if(adam && preset.training.learning_rate > 5e-3, "training.learning_rate",
          "with adam, so high a rate may diverge", "try 1e-3");
  warn_if(preset.plays_itself() && preset.replay.reuse > 16, "replay.reuse",
          "the network will learn its games by heart", "try 2 to 8");
  warn_if(!preset.gates_on_loss() && preset.gate.games < 50, "gate.games",
          "so few games rarely prove a gain, so little will be promoted", "try 200");
  warn_if(std::max(preset.self_play.threads, preset.training.threads) > usable_cores(), "threads",
          "a role has more threads than there are cores", "0 takes as many as there are");
}

}  // namespace

Diagnostics examine_preset(const Preset& preset, const Catalog& catalog) {
  const Game& game = catalog.game(preset.game);
  Diagnostics diagnostics = {network(preset, game)};
  if (Preset fitted = preset; const auto notice = fit_stages(fitted, game))
    diagnostics.push_back({kFine, "stages", *notice});
  if (preset.reads_records()) diagnostics.push_back({kFine, "records", "it will need --records"});
  try {
    check_players(preset, game);
  } catch (const InputError& error) {
    diagnostics.push_back(
        {kProblem, "players", error.what(), "install that engine, or name another player"});
  }
  add_risky_settings(preset, diagnostics);
  return diagnostics;
}

}  // namespace ludus::cli
