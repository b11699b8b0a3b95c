#include "core/util/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

namespace ludus::log {

void write(Level level, std::string_view message) {
  static spdlog::logger logger = [] {
    spdlog::logger made("ludus", std::make_shared<spdlog::sinks::stderr_sink_mt>());
    made.set_pattern("%Y-%m-%d %H:%M:%S %l: %v");
    return made;
  }();
  logger.log(level == Level::kInfo ? spdlog::level::info : spdlog::level::warn, message);
}

}  // namespace ludus::log
