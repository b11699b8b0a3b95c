#pragma once

#include <chrono>
#include <string>
#include <string_view>

namespace ludus {

using Seconds = std::chrono::duration<double>;

class Stopwatch {
 public:
  Seconds elapsed() const { return std::chrono::steady_clock::now() - start_; }
  void restart() { start_ = std::chrono::steady_clock::now(); }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

// Seconds since 1970: the clock that processes share.
double unix_time();

// The processor time that all of this process's threads have used.
Seconds processor_time();

// Reads "90s", "10m", "1h30m" or "2d". Throws InputError.
Seconds parse_duration(std::string_view text);
std::string format_duration(Seconds duration);

}  // namespace ludus
