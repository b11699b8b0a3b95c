#include "cli/command.h"
#include "cli/protocols/analysis/server.h"

namespace ludus::cli {
namespace {

class AnalysisCommand final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override { engine_.declare(arguments); }
  void run() override { analysis::serve(catalog(), engine_.load()); }

 private:
  EngineArguments engine_;
};

}  // namespace

CommandPtr analysis_command(const Catalog& catalog) {
  return std::make_unique<AnalysisCommand>(catalog);
}

}  // namespace ludus::cli
