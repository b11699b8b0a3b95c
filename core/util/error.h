#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

namespace ludus {

// An error that the user can correct: a bad argument, file or move. The message is one line that
// names the cause and the place. The command exits with status 2.
class InputError : public std::runtime_error {
 public:
  template <typename... Args>
  explicit InputError(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

// Runs `work`, and puts `place` before the message of any InputError that it throws.
template <typename Work>
auto at_place(std::string_view place, Work&& work) {
  try {
    return std::forward<Work>(work)();
  } catch (const InputError& error) {
    throw InputError("{}: {}", place, error.what());
  }
}

}  // namespace ludus
