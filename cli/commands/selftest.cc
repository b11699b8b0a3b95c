#include "cli/command.h"
#include "cli/installation.h"
#include "cli/output.h"
#include "cli/selftest/steps.h"
#include "cli/supervisor/last_line.h"
#include "core/train/choose_device.h"
#include "core/train/torch_source.h"
#include "core/util/error.h"
#include "core/util/process.h"
#include "core/util/random.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

struct Step {
  std::string_view name;
  std::string (*run)(const selftest::Subject&);
};

constexpr std::array kSteps = {Step{"machine", selftest::describe_machine},
                               Step{"operations", selftest::compare_operations},
                               Step{"models", selftest::compare_shipped_models},
                               Step{"overflow", selftest::overflow_fp16},
                               Step{"training", selftest::compare_training},
                               Step{"bf16", selftest::train_in_bf16},
                               Step{"graphs", selftest::compare_graphs},
                               Step{"ranks", selftest::sum_gradients},
                               Step{"cluster", selftest::run_all_roles},
                               Step{"resume", selftest::resume_killed_learner},
                               Step{"gateway", selftest::ask_gateway}};

// A step takes seconds, so one that is still running after this long has hung.
constexpr Seconds kLongestStep{90};

const Step& step_named(const std::string& name) {
  const auto* found = std::ranges::find(kSteps, name, &Step::name);
  if (found != kSteps.end()) return *found;
  std::vector<std::string> names;
  names.reserve(kSteps.size());
  for (const Step& step : kSteps) names.emplace_back(step.name);
  throw InputError("there is no step {}; the steps are {}", quote(name), join(names, ", "));
}

struct Result {
  std::string step;
  bool passed;
  double seconds;
  std::string text;
};

class Selftest final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.optional("--device", device_, "auto, cpu or cuda");
    arguments.optional("--step", step_, "Run that step alone, in this process");
    arguments.optional("--dir", folder_,
                       "Keep the logs here; otherwise in a temporary folder, if a step fails");
    arguments.json(json_);
  }

  void run() override {
    const Step* alone = step_.empty() ? nullptr : &step_named(step_);
    torch_source().prepare();
    const Device device = choose_device(parse_choice<DeviceChoice>(device_, "device"));
    const Path folder =
        Path(folder_.empty() ? std::filesystem::temp_directory_path().string() : folder_) /
        fmt::format("ludus-{}-{:08x}", alone ? step_ : "selftest", fresh_seed() >> 32);
    make_folders(folder);
    alone ? fmt::print("{}\n", alone->run({catalog(), device, folder})) : run_all(device, folder);
    if (folder_.empty()) remove_all(folder);
  }

 private:
  // Each step has a process of its own, because one CUDA error fails every later call.
  static Result run_apart(const std::string& step, Device device, const Path& folder) {
    const Path log = folder / (step + ".log");
    const Stopwatch clock;
    const std::optional<int> status =
        Process({ludus_command({"selftest", "--step", step, "--dir", folder, "--device",
                                std::string(name_of(choice_of(device)))}),
                 log})
            .wait(kLongestStep);
    std::string text = printable(last_log_line(log));
    if (!status) text = "it was stopped after " + format_duration(kLongestStep);
    if (status > 128) text = fmt::format("it was ended by signal {}: {}", *status - 128, text);
    return {step, status == 0, clock.elapsed().count(), text};
  }

  void run_all(Device device, const Path& folder) const {
    Json rows = Json::array();
    int failures = 0;
    if (!json_)
      fmt::print("| step | result | seconds | on {} |\n| --- | --- | --- | --- |\n",
                 name_of(device));
    for (const Step& step : kSteps) {
      std::fflush(stdout);
      const auto [name, passed, seconds, text] = run_apart(std::string(step.name), device, folder);
      failures += !passed;
      rows.push_back({{"step", name}, {"passed", passed}, {"seconds", seconds}, {"text", text}});
      if (!json_)
        fmt::print("| {} | {} | {:.0f} | {} |\n", name, passed ? "passed" : "FAILED", seconds,
                   text);
    }
    if (json_) print_json({{"device", name_of(device)}, {"steps", rows}});
    if (failures == 0) return;
    throw std::runtime_error(fmt::format("{} of {} steps failed; their logs are in {}", failures,
                                         kSteps.size(), printable(folder.string())));
  }

  std::string device_ = "auto";
  std::string step_;
  std::string folder_;
  bool json_ = false;
};

}  // namespace

CommandPtr selftest_command(const Catalog& catalog) { return std::make_unique<Selftest>(catalog); }

}  // namespace ludus::cli
