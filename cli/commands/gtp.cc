#include "cli/command.h"
#include "cli/protocols/gtp/server.h"

namespace ludus::cli {
namespace {

class Gtp final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.optional("--game", game_,
                       "The game, or in Go the board to start with; otherwise go19");
    arguments.optional("--override-version", version_,
                       "The answer to \"version\"; also -override-version");
    engine_.declare(arguments);
  }

  void run() override {
    EngineOptions options = engine_.load();
    options.version = version_;
    options.analysis_threads.reset();
    if (game_.empty()) game_ = "go" + std::to_string(options.board_size);
    gtp::serve(catalog(), catalog().game(game_), options);
  }

 private:
  std::string game_;
  std::string version_;
  EngineArguments engine_;
};

}  // namespace

CommandPtr gtp_command(const Catalog& catalog) { return std::make_unique<Gtp>(catalog); }

}  // namespace ludus::cli
