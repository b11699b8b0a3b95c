#include "core/records/annotation.h"

#include <fmt/core.h>

#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::array<std::string_view, 4> kOpenings = {"", "Inaccuracy. ", "Mistake. ",
                                                       "Blunder. "};
constexpr std::string_view kEnding = " was best.";

}  // namespace

std::string describe(Severity severity, std::string_view better_move) {
  return fmt::format("{}{}{}", kOpenings[static_cast<int>(severity)], better_move, kEnding);
}

std::optional<Reproach> find_reproach(std::string_view comment) {
  const std::size_t end = comment.rfind(kEnding);
  if (end == std::string_view::npos) return std::nullopt;
  const std::string_view before = comment.substr(0, end);
  const std::size_t move = before.rfind(' ') + 1;
  for (std::size_t severity = 1; severity < kOpenings.size(); ++severity) {
    if (!before.substr(0, move).ends_with(kOpenings[severity])) continue;
    const std::size_t start = move - kOpenings[severity].size();
    return Reproach{static_cast<Severity>(severity), before.substr(move),
                    comment.substr(start, end + kEnding.size() - start)};
  }
  return std::nullopt;
}

}  // namespace ludus
