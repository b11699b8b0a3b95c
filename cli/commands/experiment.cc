#include "cli/arguments/preset.h"
#include "cli/experiment/fairness.h"
#include "cli/experiment/trials.h"
#include "cli/tournaments/tables.h"
#include "core/arena/gain.h"
#include "core/run/run_folder.h"
#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli {
namespace {

std::string_view verdict_on(const Elo& gain) {
  if (std::abs(gain.difference) <= gain.error) return "no clear difference";
  return gain.difference > 0 ? "stronger" : "weaker";
}

class ExperimentCommand final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.required("file", path_, "A TOML file that names a preset and its variants");
    arguments.optional("--dir", folder_, "Where its runs are kept; otherwise experiments/FILE");
    arguments.optional("--kubernetes", base_,
                       "Train nothing, and write an overlay for each run on this Kustomize folder");
    arguments.flag("--play-off", only_play_,
                   "Train nothing, and compare the models that are there");
    arguments.json(json_);
  }

  void run() override {
    stop_ = stop_on_signal();
    experiment_ = Experiment::parse(read_toml_file(path_), printable(path_));
    trials_ = at_place(printable(path_), [&] { return trials_of(experiment_, catalog()); });
    root_ = folder_.empty() ? "experiments" / Path(path_).stem() : Path(folder_);
    make_folders(root_);
    const std::optional<File> lock = try_lock(root_ / "lock");
    if (!lock) throw InputError("{} is in use by another experiment", printable(root_.string()));
    if (!base_.empty()) {
      write_overlays();
      return;
    }
    if (!only_play_) train_all();
    report(play_off());
  }

 private:
  [[noreturn]] static void give_up() {
    throw std::runtime_error("the experiment was interrupted; the same command resumes it");
  }

  // The variants take turns, so that a machine that gets busier does not favour one.
  void train_all() const {
    for (int seed = 0; seed < experiment_.seeds; ++seed) {
      for (std::size_t i = seed; i < trials_.size(); i += experiment_.seeds) {
        if (!train(trials_[i], experiment_, root_, stop_)) give_up();
      }
    }
  }

  void write_overlays() const {
    if (!exists(Path(base_) / "kustomization.yaml"))
      throw InputError("{} has no kustomization.yaml", printable(base_));
    if (!experiment_.from.empty() || !experiment_.records.empty())
      throw InputError("an overlay cannot carry the files of `from` or `records`");
    expect_own_namespaces(trials_);
    std::vector<std::string> folders;
    for (const Trial& trial : trials_) {
      write_overlay(trial, experiment_, root_, base_);
      folders.push_back(printable((root_ / trial.name).string()));
    }
    json_ ? print_json({{"overlays", folders}}) : fmt::print("{}\n", join(folders, "\n"));
  }

  // Its folder is named after the models, so that other models never get these games' results.
  Standings play_off() const {
    TournamentRequest request{&catalog().game(trials_[0].preset.game), {}, experiment_.games};
    std::string models;
    for (const Trial& trial : trials_) {
      const Path model = weakly_canonical(RunFolder(root_ / trial.name).latest_model());
      models += sha256_hex(read_file(model, UINT32_MAX));
      request.players.push_back(
          fmt::format("net:{},visits={}", model.string(), experiment_.visits));
      request.names.push_back(trial.name);
    }
    const Path folder =
        root_ / ("play-off-" + sha256_hex(models + request.identity()).substr(0, 6));
    Standings standings = play_tournament(request, folder, catalog(), stop_);
    if (!standings.is_complete) give_up();
    return standings;
  }

  void report(const Standings& standings) const {
    const auto runs_of = [&](std::size_t variant) {
      return std::span(standings.ratings).subspan(variant * experiment_.seeds, experiment_.seeds);
    };
    const std::string& baseline = experiment_.variants[0].name;
    Json variants = Json::array();
    std::string text = to_table(standings) + '\n';
    for (std::size_t i = 1; i < experiment_.variants.size(); ++i) {
      const Elo gain = gain_between(runs_of(0), runs_of(i));
      const std::string& name = experiment_.variants[i].name;
      variants.push_back({{"variant", name},
                          {"gain", gain.difference},
                          {"gain_error", gain.error},
                          {"verdict", verdict_on(gain)}});
      text += fmt::format("{} against {}: {:+.0f} ± {:.0f} Elo, {}\n", name, baseline,
                          gain.difference, gain.error, verdict_on(gain));
    }
    const std::vector<std::string> doubts = doubts_about(trials_, root_);
    for (const std::string& doubt : doubts)
      text += fmt::format("warning: the comparison is not fair: {}\n", doubt);
    json_ ? print_json({{"baseline", baseline},
                        {"warnings", doubts},
                        {"variants", variants},
                        {"runs", to_json(standings)["players"]}})
          : fmt::print("{}", text);
  }

  std::string path_;
  std::string folder_;
  std::string base_;
  bool only_play_ = false;
  bool json_ = false;
  std::stop_token stop_;
  Experiment experiment_;
  std::vector<Trial> trials_;
  Path root_;
};

}  // namespace

CommandPtr experiment_command(const Catalog& catalog) {
  return std::make_unique<ExperimentCommand>(catalog);
}

}  // namespace ludus::cli
