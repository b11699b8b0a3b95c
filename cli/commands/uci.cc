#include "cli/command.h"
#include "cli/protocols/uci/bench.h"
#include "cli/protocols/uci/server.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

class Uci final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.optional("action", action_, "bench, to print a count of nodes and their speed");
    arguments.optional("--player", player_, "The player to offer");
  }
  void run() override {
    if (!action_.empty() && action_ != "bench")
      throw InputError("uci takes bench or nothing, not {}", quote(action_));
    (action_.empty() ? serve_uci : run_uci_bench)(catalog().game("chess"), player_);
  }

 private:
  std::string action_;
  std::string player_ = kUsualUciPlayer;
};

}  // namespace

CommandPtr uci_command(const Catalog& catalog) { return std::make_unique<Uci>(catalog); }

}  // namespace ludus::cli
