#include "learner/disk_forecast.h"

namespace ludus {

std::optional<v1::DiskUse> forecast_disk(double grown_bytes, Seconds elapsed, double log_bytes,
                                         double free_bytes, const KeepSettings& keep) {
  constexpr Seconds kShortestSample{5};
  if (elapsed < kShortestSample || grown_bytes <= 0) return std::nullopt;
  v1::DiskUse use;
  use.set_bytes_per_second(grown_bytes / elapsed.count());
  if (keep.log_megabytes == 0 || keep.log_megabytes * 1e6 - log_bytes > free_bytes)
    use.set_seconds_until_full(free_bytes / use.bytes_per_second());
  return use;
}

std::optional<std::string> warning_about(const v1::DiskUse& use) {
  constexpr std::chrono::hours kNotice{24};
  if (!use.has_seconds_until_full() || Seconds(use.seconds_until_full()) > kNotice)
    return std::nullopt;
  return "the game log will fill the disk within a day; make room, or set keep.log_megabytes";
}

}  // namespace ludus
