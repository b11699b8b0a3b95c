#include "cli/bench/bench.h"

#include "cli/arguments/preset.h"
#include "core/inference/cpu/cpu_network.h"
#include "core/train/choose_device.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

std::string cell_text(const std::string& key, const Json& value) {
  if (value.is_string()) return value;
  if (!value.is_number_float()) return value.dump();
  const double number = value;
  if (contains(key, "share")) return fmt::format("{:.1f}%", 100 * number);
  return number >= 100 ? fmt::format("{:.0f}", number) : fmt::format("{:.3g}", number);
}

void print_table(const std::string& title, const Json& figures) {
  if (figures.empty()) return;
  const Json rows = figures.is_array() ? figures : Json::array({figures});
  std::vector<std::string> lines(1 + rows.size());
  for (const auto& column : rows[0].items()) {
    std::vector cells = {replace_all(replace_all(column.key(), "_per_second", "/s"), "_", " ")};
    for (const Json& row : rows) cells.push_back(cell_text(column.key(), row[column.key()]));
    const std::size_t width = 2 + std::ranges::max(cells, {}, &std::string::size).size();
    for (std::size_t i = 0; i < lines.size(); ++i)
      lines[i] += fmt::format("{:>{}}", cells[i], width);
  }
  fmt::print("\n{}\n{}\n", title, join(lines, "\n"));
  std::fflush(stdout);
}

// Each new position is played once, and then read and trained on `reuse` times.
Json bottleneck(const Preset& preset, const Json& figures, int threads) {
  const double reuse = preset.replay.reuse;
  const std::map<std::string, double> seconds = {
      {"self_play",
       preset.plays_itself() ? 1 / figures["self_play"]["positions_per_second"].get<double>() : 0},
      {"training", reuse / figures["training"]["samples_per_second"].get<double>()},
      {"replay", reuse / figures["replay"]["samples_per_second"].get<double>() / threads}};
  double total = 0;
  for (const auto& [part, time] : seconds) total += time;
  Json result = {{"part", std::ranges::max_element(seconds, {}, [](const auto& each) {
                            return each.second;
                          })->first}};
  for (const auto& [part, time] : seconds) result[part + "_share"] = time / total;
  return result;
}

class Bench final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    preset_.declare(arguments);
    arguments.optional("--model", model_,
                       "A model file or run folder; otherwise the preset's network, untrained");
    arguments.repeated("--only", only_,
                       "network, search, self_play, training, replay, feeding or alphabeta");
    arguments.optional("--threads", threads_, 1, 1024, "For all but replay, feeding and alphabeta");
    arguments.optional("--for", duration_, "The time for each figure");
    arguments.optional("--positions", positions_, 1, 2'000'000'000,
                       "The size of the log for replay");
    arguments.repeated("--records", records_,
                       "Games for feeding to make samples of; otherwise random ones");
    arguments.json(json_);
  }

  void run() override {
    const bench::Workload workload = prepare();
    const Parts parts = parts_for(workload);
    for (const std::string& name : only_) {
      if (std::ranges::count(parts, name, &Part::first) == 0)
        throw InputError(
            "--only takes network, search, self_play, training, replay, feeding or alphabeta, not "
            "{}",
            quote(name));
    }
    record("subject",
           {{"preset", printable(workload.preset.name)},
            {"parameters", workload.model->parameter_count()},
            {"threads", threads_},
            {"device", name_of(workload.device)},
            {"precision", name_of(workload.precision)},
            {"int8_drift",
             workload.model->calibration ? Json(workload.model->calibration->drift) : Json()}});
    for (const auto& [name, measure] : parts) {
      const bool usual = name != "self_play" || workload.preset.plays_itself();
      if (only_.empty() ? usual : std::ranges::count(only_, name) > 0) record(name, measure());
    }
    if (only_.empty()) record("bottleneck", bottleneck(workload.preset, figures_, threads_));
    if (json_) print_json(figures_);
  }

 private:
  using Part = std::pair<std::string, std::function<Json()>>;
  using Parts = std::vector<Part>;

  bench::Workload prepare() const {
    const Preset preset = preset_.load(catalog());
    const Seconds time = parse_duration(duration_);
    const Game& game = catalog().game(preset.game);
    const SharedModel model =
        model_.empty()
            ? std::make_shared<const Model>(calibrated_untrained(game, preset.network, preset.seed))
            : load_for_play(model_, game, Precision::kInt8);
    const Device device = choose_device(preset.device);
    const Precision wanted = precision_on(device, preset.precision);
    return {preset,
            model,
            device.gpu ? wanted : CpuArithmetic::choose(*model, wanted).precision,
            threads_,
            time,
            device,
            {records_.begin(), records_.end()}};
  }

  Parts parts_for(const bench::Workload& workload) const {
    return {{"network", [&] { return bench::network(workload); }},
            {"search", [&] { return bench::search(workload); }},
            {"self_play", [&] { return bench::self_play(workload); }},
            {"training", [&] { return bench::training(workload); }},
            {"replay", [&] { return bench::replay(workload, positions_); }},
            {"feeding", [&] { return feeding(workload); }},
            {"alphabeta", [&] { return bench::alpha_beta(workload); }}};
  }

  Json feeding(const bench::Workload& workload) const {
    Json rates;
    if (workload.model->has_policy())
      rates["leaves_per_second"] = bench::leaves_per_second(workload);
    rates["samples_per_second"] = bench::samples_per_second(workload, catalog());
    return rates;
  }

  void record(const std::string& name, const Json& figures) {
    figures_[name] = figures;
    if (!json_) print_table(name, figures);
  }

  PresetArguments preset_{.name = "connect4"};
  std::string model_;
  std::vector<std::string> only_;
  std::vector<std::string> records_;
  int threads_ = 1;
  std::string duration_ = "1s";
  int positions_ = 200'000;
  bool json_ = false;
  Json figures_;
};

}  // namespace

CommandPtr bench_command(const Catalog& catalog) { return std::make_unique<Bench>(catalog); }

}  // namespace ludus::cli
