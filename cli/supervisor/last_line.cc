#include "cli/supervisor/last_line.h"

#include <fcntl.h>

#include "core/util/text.h"

namespace ludus::cli {

std::string last_log_line(const Path& log) {
  const File file(log, O_RDONLY);
  const std::string tail =
      file.read_at(file.size() - std::min<std::uint64_t>(file.size(), 4096), 4096);
  const std::vector<std::string_view> lines = split(tail, "\n");
  std::string_view last = lines.empty() ? "" : lines.back();
  if (last.starts_with("ludus: ")) last.remove_prefix(7);
  return std::string(last);
}

}  // namespace ludus::cli
