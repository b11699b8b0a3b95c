#include "cli/experiment/trials.h"

#include "cli/arguments/preset.h"
#include "cli/commands/role_command.h"
#include "cli/installation.h"
#include "cli/output.h"
#include "core/config/settings.h"
#include "core/util/error.h"
#include "core/util/process.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli {
namespace {

constexpr Seconds kTimeToSave{120};

// A preset that also says, in comments, what else its run was given.
std::string recipe_of(const Trial& trial, const Experiment& experiment) {
  return fmt::format("# for {}\n# from {}\n# records {}\n{}", printable(experiment.time),
                     printable(experiment.from), printable(join(experiment.records, " ")),
                     to_toml(trial.preset));
}

void set_aside(const Path& folder) {
  for (int number = 1; exists(folder); ++number) {
    const Path aside = fmt::format("{}.interrupted-{}", folder.string(), number);
    if (!exists(aside)) rename(folder, aside);
  }
}

Launch launch_of(const Experiment& experiment, const Path& folder) {
  Launch launch{ludus_command({"train", folder / "preset.toml", "--dir", folder, "--for",
                               experiment.time, "--grpc=127.0.0.1:0", "--http=127.0.0.1:0"}),
                folder / "train.log"};
  if (!experiment.from.empty()) launch.command.push_back("--from=" + experiment.from);
  for (const std::string& file : experiment.records) launch.command.push_back("--records=" + file);
  return launch;
}

}  // namespace

std::vector<Trial> trials_of(const Experiment& experiment, const Catalog& catalog) {
  std::vector<Trial> trials;
  for (const Experiment::Variant& variant : experiment.variants) {
    at_place("the variant " + variant.name, [&] {
      Preset preset = PresetArguments{experiment.preset, variant.overrides}.load(catalog);
      if (!trials.empty() && preset.game != trials[0].preset.game)
        throw InputError("its game is not the baseline's");
      check_records(preset, experiment.records);
      check_players(preset, catalog.game(preset.game));
      for (preset.seed = 1; preset.seed <= experiment.seeds; ++preset.seed) {
        preset.name = fmt::format("{}-{}", variant.name, preset.seed);
        trials.push_back({preset.name, preset});
      }
    });
  }
  return trials;
}

bool train(const Trial& trial, const Experiment& experiment, const Path& root,
           const std::stop_token& stop) {
  const Path folder = absolute(root / trial.name);
  const Path finished = folder / "finished.toml";
  const std::string recipe = recipe_of(trial, experiment);
  if (exists(finished)) {
    if (read_file(finished, 1 << 20) == recipe) return true;
    throw InputError("{} was trained with other settings; choose another --dir, or remove it",
                     printable(folder.string()));
  }
  set_aside(folder);
  make_folders(folder);
  replace_file(folder / "preset.toml", recipe);
  fmt::print(stderr, "training {} for {}\n", trial.name, experiment.time);
  const Launch launch = launch_of(experiment, folder);
  Process process(launch);
  while (!process.exit_status() && pause(Seconds(0.1), stop)) {
  }
  const int status = process.stop(kTimeToSave);
  if (stop.stop_requested()) return false;
  if (status != 0) {
    throw std::runtime_error(
        fmt::format("the run {} failed; {} says why", trial.name, printable(launch.log.string())));
  }
  rename(folder / "preset.toml", finished);
  return true;
}

// JSON is YAML too.
void write_overlay(const Trial& trial, const Experiment& experiment, const Path& root,
                   const Path& overlay) {
  const Path folder = root / trial.name;
  make_folders(folder);
  const Json time_limit = {{{"op", "add"},
                            {"path", "/spec/template/spec/containers/0/args/-"},
                            {"value", "--for=" + experiment.time}}};
  const auto merged = [](const char* name, const char* key, const char* value) {
    return Json{{"name", name}, {"behavior", "merge"}, {key, Json::array({value})}};
  };
  const Json kustomization = {{"namespace", "ludus-" + replace_all(lower(trial.name), "_", "-")},
                              {"resources", Json::array({relative(overlay, folder)})},
                              {"configMapGenerator",
                               {merged("settings", "literals", "PRESET=/presets/trial.toml"),
                                merged("presets", "files", "trial.toml")}},
                              {"patches",
                               {{{"target", {{"kind", "StatefulSet"}, {"name", "learner"}}},
                                 {"patch", time_limit.dump()}}}}};
  replace_file(folder / "trial.toml", to_toml(trial.preset));
  replace_file(folder / "kustomization.yaml", kustomization.dump(2) + '\n');
}

}  // namespace ludus::cli
