#include "cli/command.h"
#include "cli/protocols/uci/server.h"

namespace ludus::cli {
namespace {

class Uci final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.optional("--player", player_, "The player to offer");
  }
  void run() override { serve_uci(catalog().game("chess"), player_); }

 private:
  std::string player_ = "alphabeta";
};

}  // namespace

CommandPtr uci_command(const Catalog& catalog) { return std::make_unique<Uci>(catalog); }

}  // namespace ludus::cli
