#include "cli/command.h"
#include "cli/protocols/analysis/server.h"

namespace ludus::cli {
namespace {

class AnalysisCommand final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    engine_.declare(arguments);
    arguments.optional("--analysis-threads", threads_, 0, 16'384,
                       "How many positions are searched at once; also -analysis-threads");
    arguments.flag("--quit-without-waiting", quits_at_once_,
                   "Drop the open queries when the input ends; also -quit-without-waiting");
  }

  void run() override {
    EngineOptions options = engine_.load();
    if (threads_ > 0) options.analysis_threads = threads_;
    options.waits_at_the_end = !quits_at_once_;
    analysis::serve(catalog(), options);
  }

 private:
  EngineArguments engine_;
  int threads_ = 0;
  bool quits_at_once_ = false;
};

}  // namespace

CommandPtr analysis_command(const Catalog& catalog) {
  return std::make_unique<AnalysisCommand>(catalog);
}

}  // namespace ludus::cli
