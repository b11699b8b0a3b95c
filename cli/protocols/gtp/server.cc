#include "cli/protocols/gtp/server.h"

#include "cli/protocols/gtp/commands.h"
#include "core/util/text.h"

namespace ludus::cli::gtp {
namespace {

// GUIs ask for scores only if the name starts with KataGo's.
constexpr const char* kNameInGo = "KataGo-compatible Ludus";
// Lizzie refuses a Leela Zero older than this.
constexpr const char* kVersionInOtherGames = "0.17";

class Server {
 public:
  Server(const Catalog& catalog, const Game& game, const EngineOptions& options)
      : engine_{{catalog, game, options}} {
    add_basics(options.version);
    add_board_commands(engine_, commands_);
    add_search_commands(engine_, commands_);
    add_setting_commands(engine_, commands_);
    add_time_commands(engine_, commands_);
  }

  void run() {
    while (const std::optional<std::string> line =
               quitting_ ? std::nullopt : engine_.console.read_line()) {
      std::vector<std::string_view> words =
          split(std::string_view(*line).substr(0, line->find('#')));
      if (words.empty()) continue;
      Request request(std::move(words), engine_.console);
      try {
        Console::expect_whole(*line);
        request.succeed(answer(request));
      } catch (const std::runtime_error& error) {
        request.fail(error.what());
      }
    }
  }

 private:
  std::string answer(Request& request) {
    const auto handler = commands_.all().find(request.name());
    if (handler != commands_.all().end()) return handler->second(request);
    static constexpr std::array kLacks = {"kata-raw-human-nn", "kata-debug-print-tc",
                                          "debug_moves"};
    if (std::ranges::count(kLacks, request.name()) == 0) throw InputError("unknown command");
    throw InputError("unknown command: Ludus does not have KataGo's {}", request.name());
  }

  void add_basics(const std::string& version) {
    const bool is_go = engine_.session.is_go();
    const std::string usual_version = is_go ? kKataGoVersion : kVersionInOtherGames;
    commands_.add("protocol_version", 0, [](Request&) { return "2"; });
    commands_.add("name", 0, [is_go](Request&) { return is_go ? kNameInGo : "Ludus"; });
    commands_.add(
        "version", 0,
        [text = version.empty() ? usual_version : printable(version)](Request&) { return text; });
    commands_.add("known_command", 1, [this](Request& request) {
      return commands_.all().contains(std::string(request.word(0))) ? "true" : "false";
    });
    commands_.add("list_commands", 0, [this](Request&) {
      std::vector<std::string> names;
      for (const auto& [name, handler] : commands_.all()) names.push_back(name);
      return join(names, "\n");
    });
    commands_.add("quit", Commands::kAnyNumber, [this](Request&) { quitting_ = true; });
    // Any command ends an analysis, and GUIs send this one.
    commands_.add("stop", Commands::kAnyNumber, [](Request&) {});
  }

  Engine engine_;
  Commands commands_;
  bool quitting_ = false;
};

}  // namespace

void serve(const Catalog& catalog, const Game& game, const EngineOptions& options) {
  Server(catalog, game, options).run();
}

}  // namespace ludus::cli::gtp
