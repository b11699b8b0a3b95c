#include "cli/arguments/shipped_player.h"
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
    arguments.optional("--player", player_,
                       "The player to offer; otherwise the strongest that ships");
  }
  void run() override {
    if (!action_.empty() && action_ != "bench")
      throw InputError("uci takes bench or nothing, not {}", quote(action_));
    const Game& chess = catalog().game("chess");
    const std::string player = player_.empty() ? strongest_shipped_player(chess).value() : player_;
    // The ratings of limited strength were measured with the classical evaluation.
    action_.empty() ? serve_uci(chess, player, player_.empty() ? "alphabeta" : player_)
                    : run_uci_bench(chess, player);
  }

 private:
  std::string action_;
  std::string player_;
};

}  // namespace

CommandPtr uci_command(const Catalog& catalog) { return std::make_unique<Uci>(catalog); }

}  // namespace ludus::cli
