#pragma once

#include <mutex>
#include <optional>
#include <string>

namespace ludus {

// Standard input and output, for being an engine.
class Console {
 public:
  // Nothing at the end of the input. Call it, and `has_input`, from one thread.
  std::optional<std::string> read_line();
  // Whether `read_line` has something to go on, or would say that the input has ended.
  bool has_input() const;

  // At once and in one piece. Thread-safe.
  void write(std::string_view text);

 private:
  std::string unread_;
  std::mutex mutex_;
};

}  // namespace ludus
