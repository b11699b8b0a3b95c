#pragma once

#include <fmt/core.h>

#include <string_view>
#include <utility>

// Timestamped lines on standard error. Thread-safe.
namespace ludus::log {

enum class Level { kInfo, kWarning };

void write(Level level, std::string_view message);

template <typename... Args>
void info(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::kInfo, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void warn(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::kWarning, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace ludus::log
