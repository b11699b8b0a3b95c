#include "cli/protocols/console.h"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <utility>

#include "core/records/input.h"
#include "core/util/error.h"

namespace ludus {

std::optional<std::string> Console::read_line() {
  std::array<char, 4096> block{};
  while (unread_.find('\n') == std::string::npos) {
    if (unread_.size() > kLargestField) throw InputError("a command is longer than 1 MiB");
    const ssize_t count = TEMP_FAILURE_RETRY(read(STDIN_FILENO, block.data(), block.size()));
    if (count <= 0)
      return unread_.empty() ? std::nullopt : std::optional(std::exchange(unread_, ""));
    unread_.append(block.data(), count);
  }
  std::string line = unread_.substr(0, unread_.find('\n'));
  unread_.erase(0, line.size() + 1);
  return line;
}

bool Console::has_input() const {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  return !unread_.empty() || poll(&input, 1, 0) > 0;
}

void Console::write(std::string_view text) {
  const std::scoped_lock lock(mutex_);
  std::fwrite(text.data(), 1, text.size(), stdout);
  std::fflush(stdout);
}

}  // namespace ludus
