#pragma once

#include <mutex>
#include <optional>
#include <string>

namespace ludus {

// Standard input and output, as an engine protocol uses them.
class Console {
 public:
  // Nothing at the end of the input. Call it, and `has_input`, from one thread. A line over the
  // limit is cut short, and `expect_whole` then throws InputError for it.
  std::optional<std::string> read_line();
  static void expect_whole(std::string_view line);
  // Whether input is waiting, or has ended.
  bool has_input() const;

  // Writes and flushes the text without interleaving. Thread-safe.
  void write(std::string_view text);

 private:
  std::string unread_;
  std::mutex mutex_;
};

}  // namespace ludus
