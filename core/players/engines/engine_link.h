#pragma once

#include <optional>
#include <thread>

#include "core/players/player.h"
#include "core/util/process.h"

namespace ludus {

// Cuts a command at spaces, but not inside quotes. No shell sees it. Throws InputError if its
// program is not installed.
std::vector<std::string> parse_command(std::string_view text);

// An outside program that is spoken to in lines. It ends, with its own children, when this does.
// Every call throws Forfeit if the program has died or is late.
class EngineLink {
 public:
  explicit EngineLink(const std::vector<std::string>& command);
  ~EngineLink();

  void send(const std::string& line);
  // The answer must come within this time from now.
  void expect_within(Seconds timeout);
  // `waiting` is called now and then until there is a line.
  std::string receive(const std::function<void()>& waiting = {});

  // Adds a line to an answer of many, up to a limit.
  void append(std::string& answer, std::string_view line) const;

 private:
  std::string name_;
  int socket_ = -1;
  std::string unread_;
  Stopwatch since_asked_;
  Seconds timeout_{0};
  std::optional<Process> process_;
  // A child process is killed when the thread that started it ends, so a dedicated thread starts
  // it.
  std::jthread parent_;
};

// How long an engine may take over a move before it is taken to hang.
Seconds timeout_for(const Limits& limits, Seconds slack);

}  // namespace ludus
