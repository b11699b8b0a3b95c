#pragma once

#include <functional>
#include <map>

#include "cli/protocols/gtp/client_clock.h"
#include "cli/protocols/gtp/request.h"
#include "cli/protocols/gtp/session.h"

namespace ludus::cli::gtp {

// All that the commands work on.
struct Engine {
  Session session;
  Console console{};
  TimeSettings time_settings{};
  std::array<ClientClock, 2> clocks{ClientClock(), ClientClock()};
  Seconds time_on_moves{0};

  void start_clocks(const TimeSettings& settings) {
    time_settings = settings;
    clocks.fill(ClientClock(settings));
  }
};

// The commands that an engine knows. A handler throws InputError to fail.
class Commands {
 public:
  static constexpr std::size_t kAnyNumber = SIZE_MAX;

  // `handler` takes a Request, and returns the answer's text or nothing.
  template <typename Handler>
  void add(const std::string& name, std::size_t most_arguments, const Handler& handler) {
    handlers_[name] = [most_arguments, handler](Request& request) -> std::string {
      if (request.arguments().size() > most_arguments) throw InputError("syntax error");
      if constexpr (std::is_void_v<std::invoke_result_t<Handler, Request&>>) {
        handler(request);
        return "";
      } else {
        return handler(request);
      }
    };
  }

  const auto& all() const { return handlers_; }

 private:
  std::map<std::string, std::function<std::string(Request&)>> handlers_;
};

// The engine must outlive the commands.
void add_board_commands(Engine& engine, Commands& commands);
void add_search_commands(Engine& engine, Commands& commands);
void add_setting_commands(Engine& engine, Commands& commands);
void add_time_commands(Engine& engine, Commands& commands);

}  // namespace ludus::cli::gtp
