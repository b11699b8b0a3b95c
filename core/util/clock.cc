#include "core/util/clock.h"

#include <algorithm>
#include <array>
#include <ctime>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {

double unix_time() { return Seconds(std::chrono::system_clock::now().time_since_epoch()).count(); }

Seconds processor_time() { return Seconds(static_cast<double>(std::clock()) / CLOCKS_PER_SEC); }

Seconds parse_duration(std::string_view text) {
  constexpr std::string_view kUnits = "smhd";
  constexpr std::array<double, 4> kSeconds = {1, 60, 3600, 86400};
  constexpr double kLongest = 3650 * kSeconds.back();
  double total = 0;
  std::string_view rest = trim(text);
  while (!rest.empty()) {
    const auto unit = rest.find_first_of(kUnits);
    const auto amount = parse_number<double>(trim(rest.substr(0, unit)));
    if (unit == std::string_view::npos || !amount || *amount < 0) break;
    total += *amount * kSeconds[kUnits.find(rest[unit])];
    rest.remove_prefix(unit + 1);
  }
  if (!rest.empty() || total <= 0 || total > kLongest) {
    throw InputError("{} is not a duration such as 90s, 10m or 1h30m", quote(text));
  }
  return Seconds(total);
}

std::string format_duration(Seconds duration) {
  const long seconds = std::lround(std::max(duration.count(), 0.0));
  if (seconds >= 3600) return fmt::format("{}h{:02}m", seconds / 3600, seconds / 60 % 60);
  if (seconds >= 60) return fmt::format("{}m{:02}s", seconds / 60, seconds % 60);
  return fmt::format("{}s", seconds);
}

}  // namespace ludus
