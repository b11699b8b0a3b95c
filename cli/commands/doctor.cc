#include <algorithm>

#include "cli/arguments/preset.h"
#include "cli/doctor/findings.h"
#include "cli/output.h"
#include "core/util/error.h"

namespace ludus::cli {
namespace {

const char* name_of(Finding::Level level) {
  return std::array{"ok", "warning", "problem"}[static_cast<int>(level)];
}

class Doctor final : public Command {
 public:
  void declare(Arguments& arguments) override {
    preset_.declare(arguments);
    arguments.optional("--dir", folder_, "Where the run folder will be");
    arguments.json(json_);
  }

  void run() override {
    Findings findings = examine_machine(folder_);
    try {
      std::ranges::move(examine_preset(preset_.load()), std::back_inserter(findings));
    } catch (const InputError& error) {
      findings.push_back({Finding::Level::kProblem, "preset", error.what(),
                          "mend it; docs/presets.md lists every setting"});
    }
    print(findings);
    if (std::ranges::count(findings, Finding::Level::kProblem, &Finding::level) > 0)
      throw std::runtime_error("training would fail");
  }

 private:
  void print(const Findings& findings) const {
    Json list = Json::array();
    for (const auto& [level, subject, text, advice] : findings) {
      list.push_back(
          {{"level", name_of(level)}, {"subject", subject}, {"text", text}, {"advice", advice}});
      if (json_) continue;
      fmt::print("{:8} {}: {}\n", name_of(level), subject, text);
      if (!advice.empty()) fmt::print("{:8} → {}\n", "", advice);
    }
    if (json_) print_json({{"findings", list}});
  }

  PresetArguments preset_{"connect4"};
  std::string folder_ = "runs";
  bool json_ = false;
};

}  // namespace

CommandPtr doctor_command() { return std::make_unique<Doctor>(); }

}  // namespace ludus::cli
