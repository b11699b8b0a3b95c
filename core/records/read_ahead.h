#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "core/records/input.h"

namespace ludus {

// Runs a source on its own thread, a few blocks ahead of its reader. Unpacking a file takes as long
// as parsing it, and this way the two overlap.
class ReadAhead {
 public:
  explicit ReadAhead(Input::Source source);

  // Reads as the source would, and rethrows any exception of the source.
  std::size_t read(std::span<char> into);

 private:
  void fetch(const Input::Source& source, const std::stop_token& stop);

  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<std::string> blocks_;  // An empty one marks the end.
  std::exception_ptr failure_;
  std::jthread thread_;
};

}  // namespace ludus
