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

std::string namespace_of(const Trial& trial) {
  return "ludus-" + replace_all(lower(trial.name), "_", "-");
}

// A cluster's overrides.toml overrules its preset, so a trial's own settings are given again after
// it.
std::string own_settings(Trial trial) {
  std::string text;
  for (const Setting& setting : settings_of(trial.preset)) {
    if (std::ranges::count(trial.own_keys, setting.key) > 0)
      text += fmt::format("{} = {}\n", setting.key, setting.text());
  }
  return text;
}

// A Kustomize patch that gives one more argument to the roles whose names match.
Json argument_for(const char* roles, const std::string& argument) {
  const Json patch = {
      {{"op", "add"}, {"path", "/spec/template/spec/containers/0/args/-"}, {"value", argument}}};
  return {{"target", {{"kind", "Deployment|StatefulSet"}, {"name", roles}}},
          {"patch", patch.dump()}};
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
      std::vector<std::string> keys = {"seed"};
      for (const std::string& each : variant.overrides)
        keys.push_back(each.substr(0, each.find('=')));
      for (preset.seed = 1; preset.seed <= experiment.seeds; ++preset.seed) {
        preset.name = fmt::format("{}-{}", variant.name, preset.seed);
        trials.push_back({preset.name, preset, keys});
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
  const int status = process.stop(Seconds::max());
  if (stop.stop_requested()) return false;
  if (status != 0) {
    throw std::runtime_error(
        fmt::format("the run {} failed; {} says why", trial.name, printable(launch.log.string())));
  }
  rename(folder / "preset.toml", finished);
  return true;
}

void expect_own_namespaces(const std::vector<Trial>& trials) {
  std::map<std::string, std::string> owners;
  for (const Trial& trial : trials) {
    const auto [owner, is_new] = owners.emplace(namespace_of(trial), trial.name);
    if (!is_new) {
      throw InputError("{} and {} would share the namespace {}; rename a variant", owner->second,
                       trial.name, owner->first);
    }
  }
}

// JSON is YAML too.
void write_overlay(const Trial& trial, const Experiment& experiment, const Path& root,
                   const Path& overlay) {
  const Path folder = root / trial.name;
  make_folders(folder);
  const auto merged = [](const char* name, const char* key,
                         const std::vector<std::string>& values) {
    return Json{{"name", name}, {"behavior", "merge"}, {key, values}};
  };
  const Json kustomization = {
      {"namespace", namespace_of(trial)},
      {"resources", Json::array({relative(overlay, folder)})},
      {"configMapGenerator",
       {merged("settings", "literals", {"PRESET=/presets/trial.toml"}),
        merged("presets", "files", {"trial.toml", "variant.toml"})}},
      {"patches",
       {argument_for("learner", "--for=" + experiment.time),
        argument_for("learner|actor|evaluator|gateway", "--overrides=/presets/variant.toml")}}};
  replace_file(folder / "trial.toml", to_toml(trial.preset));
  replace_file(folder / "variant.toml", own_settings(trial));
  replace_file(folder / "kustomization.yaml", kustomization.dump(2) + '\n');
}

}  // namespace ludus::cli
