#include "cli/protocols/console.h"

#include <poll.h>
#include <unistd.h>

#include <array>

#include "core/records/input.h"
#include "core/util/error.h"

namespace ludus {

std::optional<std::string> Console::read_line() {
  std::array<char, 4096> block{};
  std::string line;
  for (;;) {
    const std::size_t end = unread_.find('\n');
    line.append(unread_, 0, std::min(end, kLargestField + 1 - line.size()));
    if (end != std::string::npos) {
      unread_.erase(0, end + 1);
      return line;
    }
    const ssize_t count = TEMP_FAILURE_RETRY(read(STDIN_FILENO, block.data(), block.size()));
    unread_.assign(block.data(), std::max<ssize_t>(count, 0));
    if (count <= 0) return line.empty() ? std::nullopt : std::optional(line);
  }
}

void Console::expect_whole(std::string_view line) {
  if (line.size() > kLargestField) throw InputError("the line is longer than 1 MiB");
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
