#include "cli/command.h"
#include "cli/protocols/gtp/server.h"

namespace ludus::cli {
namespace {

class Gtp final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.game(game_);
    arguments.optional(
        "--player", player_,
        "The player to offer; otherwise the model that ships for the board, or full");
  }
  void run() override { gtp::serve(catalog(), catalog().game(game_), player_); }

 private:
  std::string game_;
  std::string player_;
};

}  // namespace

CommandPtr gtp_command(const Catalog& catalog) { return std::make_unique<Gtp>(catalog); }

}  // namespace ludus::cli
