#pragma once

#include <span>

#include "cli/protocols/console.h"
#include "core/game/game.h"
#include "core/util/clock.h"
#include "core/util/error.h"

namespace ludus::cli::gtp {

bool is_side(std::string_view word, const Game& game);
// Throws InputError.
Side parse_side(std::string_view word, const Game& game);

// One command, and its answer. Arguments count from 0, and reading one that is missing or wrong
// throws InputError.
class Request {
 public:
  // The words must outlive it, and there must be one at least.
  Request(std::vector<std::string_view> words, Console& console);

  const std::string& name() const { return name_; }
  std::span<const std::string_view> arguments() const { return arguments_; }
  std::string_view word(std::size_t index) const;
  // The words from this one on.
  std::string rest(std::size_t index) const;
  int number(std::size_t index) const;
  double real_number(std::size_t index) const;
  Seconds duration(std::size_t index) const;
  Seconds age() const { return since_arrival_.elapsed(); }

  // Begins the answer, so that lines can be written to the console before it is complete.
  void begin_stream();
  void succeed(std::string_view result);
  void fail(std::string_view cause);

 private:
  Console& console_;
  std::string_view id_;
  std::string name_;
  std::vector<std::string_view> arguments_;
  Stopwatch since_arrival_;
  bool streams_ = false;
};

}  // namespace ludus::cli::gtp
