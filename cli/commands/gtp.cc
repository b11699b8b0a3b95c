#include "cli/command.h"
#include "cli/protocols/gtp/server.h"
#include "core/util/log.h"

namespace ludus::cli {
namespace {

class Gtp final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.optional("--game", game_, "The game, or in Go the board to start with");
    engine_.declare(arguments);
  }

  void run() override {
    const EngineOptions options = engine_.load();
    if (options.viewpoint != Viewpoint::kSideToMove)
      log::warn("over GTP, values are always for the side to move");
    gtp::serve(catalog(), catalog().game(game_), options);
  }

 private:
  std::string game_ = "go19";
  EngineArguments engine_;
};

}  // namespace

CommandPtr gtp_command(const Catalog& catalog) { return std::make_unique<Gtp>(catalog); }

}  // namespace ludus::cli
