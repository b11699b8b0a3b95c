#pragma once

#include <fmt/core.h>

#include "core/util/threads.h"

namespace ludus::cli {

// While it lives, it writes a line to standard error after one second, and then every five.
class Progress {
 public:
  // `line` is called on another thread.
  explicit Progress(std::function<std::string()> line)
      : thread_([line = std::move(line)](const std::stop_token& stop) {
          for (Seconds wait(1); pause(wait, stop); wait = Seconds(5))
            fmt::print(stderr, "{}\n", line());
        }) {}

 private:
  std::jthread thread_;
};

}  // namespace ludus::cli
