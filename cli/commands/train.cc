#include "cli/arguments/gateway.h"
#include "cli/commands/role_command.h"
#include "cli/runs/run_summary.h"
#include "cli/supervisor/dashboard.h"
#include "cli/supervisor/local_cluster.h"
#include "core/model/architecture.h"
#include "core/model/model.h"
#include "core/run/verdicts.h"
#include "core/train/choose_device.h"
#include "core/train/torch_source.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "core/util/threads.h"
#include "gateway/transport/http_server.h"
#include "learner/memory_need.h"
#include "learner/resumption.h"

namespace ludus::cli {
namespace {

class Train final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    preset_.declare(arguments);
    arguments.optional("--dir", folder_,
                       "The run folder, which is resumed if it holds a run; otherwise runs/PRESET");
    arguments.optional("--for", plan_.duration,
                       "This call's wall time, such as 10m or 1h30m; otherwise until Ctrl-C");
    arguments.optional("--records", plan_.records,
                       "Files, archives or folders to learn from; - for standard input");
    arguments.optional("--from", plan_.from, "The model that a new run starts with");
    addresses_.declare(arguments);
    plan_.keys.declare_for_server(arguments);
    arguments.json(json_);
  }

  void run() override {
    plan_.preset = preset_.load(catalog());
    const RunFolder folder(folder_.empty() ? "runs/" + plan_.preset.name : folder_);
    const std::optional<Seconds> duration =
        plan_.duration.empty() ? std::nullopt : std::optional(parse_duration(plan_.duration));
    const std::optional<Path> from =
        plan_.from.empty() ? std::nullopt : std::optional<Path>(plan_.from);
    // Compiling happens once for each PyTorch, and takes none of the run's time.
    torch_source().prepare();
    // Before the device is chosen, because CUDA starts threads, and each must have the signals
    // masked.
    const std::stop_token stop = stop_on_signal();
    plan_.start = unix_time();
    const Game& game = catalog().game(plan_.preset.game);
    if (from) Model::load(*from, game);
    if (const auto notice = adopt_network(plan_.preset, game, folder, from))
      fmt::print(stderr, "warning: {}\n", *notice);
    check_inputs(game, folder);
    plan_.gateway = addresses_.addresses();
    plan_.page = page_url(plan_.gateway.http,
                          !plan_.gateway.keys_from(plan_.keys.load()).certificate.empty());
    const std::vector<std::string> old_repairs = folder.repairs();
    const File lock = reserve(folder);
    if (const auto notice = fit_stages(plan_.preset, game)) fmt::print(stderr, "{}\n", *notice);
    supervise(folder, duration, old_repairs, stop);

    print_summary(folder);
    if (const v1::RunStatus status = folder.status();
        status.progress().step() > status.saved_step() && status.has_saved_step()) {
      throw std::runtime_error(fmt::format(
          "the learner ended before it had saved step {}; the same command resumes at step {}",
          status.progress().step(), status.saved_step()));
    }
  }

 private:
  void print_summary(const RunFolder& folder) const {
    const RunSummary summary(folder);
    if (json_) {
      fmt::print("{}\n", summary.to_json());
      return;
    }
    fmt::print("{}\n{} games, {}\n", printable(summary.status.activity()), summary.status.games(),
               summary.training_line());
    for (const std::string& line : summary.result_lines()) fmt::print("{}\n", line);
    if (!exists(folder.best_model())) return;
    fmt::print("The best model is {}\n", printable(folder.best_model().string()));
    const v1::Verdict* best = best_of(summary.verdicts);
    if (best && best->candidate().step() < summary.status.progress().step()) {
      fmt::print("The newest, which has not proved stronger, is {}\n",
                 printable(folder.latest_model().string()));
    }
  }

  // Checks all input before any process starts or any file is written, so that a mistake gives one
  // clear error.
  void check_inputs(const Game& game, const RunFolder& folder) const {
    const Preset& preset = plan_.preset;
    check_records(preset, plan_.records);
    precision_on(choose_device(preset.device), preset.precision);
    if (preset.reads_records() && plan_.records.empty() &&
        (!folder.holds_run() || folder.exact_status().games() == 0)) {
      throw InputError("the preset {} learns from records; give them with --records",
                       quote(preset.name));
    }
    check_memory(preset,
                 build_graph(preset.network, game.encoding(preset.network.encoding).layout()));
    check_players(preset, game);
  }

  // The learner holds the run folder's own lock. This second lock keeps other runs out while the
  // learner is starting or restarting.
  File reserve(const RunFolder& folder) const {
    make_folders(folder.root());
    std::optional<File> lock = try_lock(folder.train_lock());
    if (!lock) throw InputError("{} is in use by another run", printable(folder.root().string()));
    folder.claim(plan_.preset, !plan_.from.empty());
    return std::move(*lock);
  }

  void supervise(const RunFolder& folder, std::optional<Seconds> duration,
                 const std::vector<std::string>& old_repairs, const std::stop_token& stop) const {
    const bool resumes = folder.has_trained();
    LocalCluster cluster(plan_, folder);
    Dashboard dashboard(folder, cluster, plan_.start, duration, old_repairs);
    if (resumes && !plan_.from.empty())
      dashboard.announce("--from is ignored: the run goes on from its checkpoint");
    while (pause(LocalCluster::kSupervisionInterval, stop) &&
           cluster.supervise([&](const std::string& news) { dashboard.announce(news); }))
      dashboard.update();
    if (stop.stop_requested()) dashboard.announce("Stopping, once the learner has saved its work.");
    cluster.stop();
    dashboard.close();
  }

  PresetArguments preset_;
  ClusterPlan plan_;
  std::string folder_;
  GatewayArguments addresses_;
  bool json_ = false;
};

}  // namespace

CommandPtr train_command(const Catalog& catalog) { return std::make_unique<Train>(catalog); }

}  // namespace ludus::cli
