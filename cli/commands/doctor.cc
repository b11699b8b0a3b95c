#include <algorithm>

#include "cli/arguments/preset.h"
#include "cli/doctor/diagnostics.h"
#include "cli/output.h"
#include "core/util/error.h"

namespace ludus::cli {
namespace {

const char* name_of(Diagnostic::Level level) {
  return std::array{"ok", "warning", "problem"}[static_cast<int>(level)];
}

class Doctor final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    preset_.declare(arguments);
    arguments.optional("--dir", folder_, "Where the run folder will be");
    arguments.json(json_);
  }

  void run() override {
    Diagnostics diagnostics = examine_machine(folder_);
    try {
      std::ranges::move(examine_preset(preset_.load(catalog()), catalog()),
                        std::back_inserter(diagnostics));
    } catch (const InputError& error) {
      diagnostics.push_back({Diagnostic::Level::kProblem, "preset", error.what(),
                             "mend it; docs/presets.md lists every setting"});
    }
    print(diagnostics);
    if (std::ranges::count(diagnostics, Diagnostic::Level::kProblem, &Diagnostic::level) > 0)
      throw std::runtime_error("training would fail");
  }

 private:
  void print(const Diagnostics& diagnostics) const {
    Json list = Json::array();
    for (const auto& [level, subject, text, advice] : diagnostics) {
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

CommandPtr doctor_command(const Catalog& catalog) { return std::make_unique<Doctor>(catalog); }

}  // namespace ludus::cli
