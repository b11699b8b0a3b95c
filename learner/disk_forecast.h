#pragma once

#include <optional>
#include <string>

#include "core/config/preset.h"
#include "core/util/clock.h"
#include "ludus/v1/run.pb.h"

namespace ludus {

// The game log's growth over `elapsed`, carried on. `log_bytes` is its size now.
std::optional<v1::DiskUse> forecast_disk(double grown_bytes, Seconds elapsed, double log_bytes,
                                         double free_bytes, const KeepSettings& keep);

// Its words stay the same, so that it is shown once.
std::optional<std::string> warning_about(const v1::DiskUse& use);

}  // namespace ludus
