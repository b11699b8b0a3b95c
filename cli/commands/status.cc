#include <fmt/core.h>

#include "cli/command.h"
#include "cli/runs/run_access.h"
#include "core/arena/gate.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

class Status final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    run_.declare(arguments);
    arguments.json(json_);
  }

  void run() override {
    const RunSummary summary = run_.summary();
    if (json_) {
      fmt::print("{}\n", summary.to_json());
      return;
    }
    fmt::print("{}: {}\n", printable(summary.identity.preset()),
               summary.running ? printable(summary.status.activity()) : "stopped");
    fmt::print("{} games, {} positions\n{}\n", summary.status.games(), summary.status.positions(),
               summary.training_line());
    for (const std::string& line : summary.result_lines()) fmt::print("{}\n", line);
    if (!summary.verdicts.empty())
      fmt::print("last verdict: {}\n", describe(summary.verdicts.back()));
    for (const std::string& repair : summary.status.repairs())
      fmt::print("repair: {}\n", printable(repair));
    for (const std::string& warning : summary.status.warnings())
      fmt::print("warning: {}\n", printable(warning));
  }

 private:
  RunArguments run_;
  bool json_ = false;
};

}  // namespace

CommandPtr status_command(const Catalog& catalog) { return std::make_unique<Status>(catalog); }

}  // namespace ludus::cli
